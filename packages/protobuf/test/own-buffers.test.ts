import { randomBytes, randomUUID } from 'node:crypto';
import { bytesCodec, Code, createChannel, createClient, createServer, loadProto, StatusError } from '@switchyard/grpc';
import { describe, expect, onTestFinished, test } from 'vitest';
import { PROTOS } from './support/tools.js';

const proto = await loadProto(['proto3.proto', 'proto2.proto'], { includeDirs: [PROTOS] });
const all = proto.message('three.All');
/** Smaller fields are cut from Node's pool, which is never transferred. */
const SIZES = [0, 4096, 20_000, 200_000];
// As on Node 24, whose pool would also serve the middle two.
Buffer.poolSize = 64 * 1024;

/** Transfers a buffer as to a worker. A pooled or a shared one is refused, left in place, or gone the second time. */
function takeAway(bytes: Uint8Array): void {
  const { buffer } = bytes;
  expect(() => new Uint8Array(buffer)).not.toThrow();
  structuredClone(bytes, { transfer: [buffer] });
  expect(() => new Uint8Array(buffer)).toThrow(/detached/);
}

describe.each([
  ['decode', (codec, message) => codec.decode(Uint8Array.from(codec.encode(message)))],
  ['decodeCopy', (codec, message) => codec.decodeCopy(codec.encode(message), 0, codec.encode(message).length)],
  ['clone', (codec, message) => codec.objects.clone(message)],
])('%s gives each message its own', (_, receive) => {
  test('empty and absent bytes fields', () => {
    const empty = Buffer.alloc(0);
    for (let i = 0; i < 2; i++) {
      const { oneBytes, manyBytes, bytesByFlag } = receive(all, {
        manyBytes: [empty, empty],
        bytesByFlag: { true: empty },
      });
      for (const bytes of [oneBytes, ...manyBytes, bytesByFlag.true]) takeAway(bytes);
    }
  });

  test('declared defaults', () => {
    for (let i = 0; i < 2; i++) {
      const { data } = receive(proto.message('two.All'), { id: 1 });
      expect(data.toString('latin1')).toBe('\x01\xff\\abcd');
      data.fill(0);
    }
  });
});

test('a map entry without a value gets bytes of its own', () => {
  for (let i = 0; i < 2; i++) takeAway(all.decode(Buffer.from('aa03020801', 'hex')).bytesByFlag.true);
});

describe.each([
  ['tcp:127.0.0.1:0', undefined],
  ['tcp:127.0.0.1:0', 'gzip'],
  ['shm:', undefined],
  ['inproc:', undefined],
])('over %s, with the compression %s', (where, compression) => {
  async function connect(codec, echo) {
    const method = {
      path: '/a.B/C',
      requestStream: false,
      responseStream: false,
      requestCodec: codec,
      responseCodec: codec,
    };
    const service = { name: 'a.B', methods: { echo: method } };
    const server = createServer();
    onTestFinished(() => server.close());
    server.addService(service, { echo });
    const { address } = await server.listen(where.endsWith(':') ? where + randomUUID() : where);
    const channel = createChannel(address);
    onTestFinished(() => channel.close());
    return (request) => createClient(service, channel).echo(request, { compression });
  }

  test.each([
    ['bytes fields', all, (oneBytes) => ({ oneBytes }), ({ oneBytes }) => oneBytes],
    ['raw messages', bytesCodec, (bytes) => bytes, (bytes) => bytes],
    [
      'the views of any codec',
      { encode: (bytes) => bytes, decode: (bytes) => bytes },
      (bytes) => bytes,
      (bytes) => bytes,
    ],
  ])('both ends can transfer %s', async (_, codec, wrap, unwrap) => {
    const call = await connect(codec, (request) => {
      const copy = Buffer.from(unwrap(request));
      takeAway(unwrap(request));
      return wrap(copy);
    });
    for (const sent of [...SIZES, 0].map((size) => randomBytes(size))) {
      const replies = await Promise.all([call(wrap(sent)), call(wrap(sent))]);
      for (const received of replies.map(unwrap)) {
        expect(sent.equals(received)).toBe(true);
        takeAway(received);
      }
    }
  });

  test('each status detail can be transferred', async () => {
    const details = [0, 0, 4096].map((size) => ({ typeUrl: 'a/b', value: randomBytes(size) }));
    const call = await connect(bytesCodec, () => {
      throw new StatusError(Code.ABORTED, '', { details });
    });
    const error = await call(Buffer.alloc(0)).catch((thrown) => thrown);
    for (const { value } of error.details) takeAway(value);
    expect(error.details).toEqual(details);
  });
});
