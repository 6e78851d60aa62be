// A server and a client of demo.Echo that run on any version of the library, which they are handed.
import { deepStrictEqual, rejects } from 'node:assert';
import { randomBytes } from 'node:crypto';

const collect = async (notes) => {
  const all = [];
  for await (const note of notes) all.push(note);
  return all;
};

async function echoOf(grpc) {
  return (await grpc.loadProto('echo.proto')).service('demo.Echo');
}

export async function serve(grpc, address, options) {
  const server = grpc.createServer(options);
  server.addService(await echoOf(grpc), {
    unary(note, { metadata, signal }) {
      if (note.text === 'fail') throw new grpc.StatusError(grpc.Code.NOT_FOUND, 'não há', { trailers: metadata });
      if (note.text === 'hang') return new Promise((resolve) => signal.addEventListener('abort', () => resolve({})));
      return note;
    },
    *down({ n, payload }) {
      for (let i = 0; i < n; i++) yield { n: i, payload };
    },
    up: async (notes) => ({ n: (await collect(notes)).length }),
    bidi: (notes) => notes,
  });
  return { server, address: (await server.listen(address)).address };
}

/** Throws unless all four shapes, large messages, errors, metadata and deadlines give their right results. */
export async function call(grpc, address, options) {
  const channel = grpc.createChannel(address, options);
  const client = grpc.createClient(await echoOf(grpc), channel);
  for (const size of [0, 100, 70_000, 3_000_000]) {
    const payload = randomBytes(size);
    const replies = await Promise.all(Array.from({ length: 10 }, () => client.unary({ payload })));
    for (const reply of replies) deepStrictEqual(reply.payload, payload);
  }
  const numbers = Array.from({ length: 2000 }, (_, n) => n);
  const notes = numbers.map((n) => ({ n, payload: Buffer.alloc(3000, n) }));
  const numbersOf = async (replies) => (await collect(replies)).map(({ n }) => n);
  deepStrictEqual(await numbersOf(client.down({ n: 2000, payload: randomBytes(3000) })), numbers);
  deepStrictEqual((await client.up(notes)).n, 2000);
  deepStrictEqual(await numbersOf(client.bidi(notes)), numbers);

  const metadata = { 'x-text': 'seven', 'x-bytes-bin': Buffer.of(0, 255) };
  const error = await client.unary({ text: 'fail' }, { metadata }).catch((thrown) => thrown);
  deepStrictEqual([error.code, error.statusMessage], [grpc.Code.NOT_FOUND, 'não há']);
  for (const [name, value] of Object.entries(metadata)) deepStrictEqual(error.trailers.get(name), value);
  await rejects(client.unary({ text: 'hang' }, { timeoutMs: 20 }), { code: grpc.Code.DEADLINE_EXCEEDED });
  await channel.close();
}
