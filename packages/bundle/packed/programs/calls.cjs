// Serves and calls over one address, with whichever copy of the library and in whichever runtime.
const assert = require('node:assert');
const { readFileSync: read } = require('node:fs');

/** `tls:` stands for `tcp:` with mutual TLS. */
module.exports = async function serveAndCall(library, address) {
  const { Code, createChannel, createClient, createContextKey, createServer, loadProto, StatusError, tls } = library;
  const isSecure = address.startsWith('tls:');
  const identity = (name) =>
    isSecure ? tls({ ca: read('ca.pem'), cert: read(`${name}.pem`), key: read(`${name}.key`) }) : undefined;
  const Echo = (await loadProto('echo.proto')).service('demo.Echo');
  const caller = createContextKey('caller');
  const identify = ({ values, peer }, next) => {
    values.set(caller, peer.certificate?.subject ?? 'anyone');
    return next({ onRequest: async () => {} });
  };
  const server = createServer({ interceptors: [identify] });
  server.addService(Echo, {
    unary: (note, { values }) => ({ ...note, text: values.get(caller) }),
    *down(note, { metadata }) {
      yield note;
      throw new StatusError(Code.NOT_FOUND, 'no more', { trailers: { 'id-bin': metadata.get('id-bin') } });
    },
    async up(notes) {
      let n = 0;
      for await (const note of notes) n += note.n;
      return { n };
    },
    bidi: (notes) => notes,
  });
  const listener = await server.listen(address.replace(/^tls:/, 'tcp:'), { credentials: identity('server') });
  const channel = createChannel(listener.address, { credentials: isSecure ? { tcp: identity('client') } : undefined });
  const client = createClient(Echo, channel);

  try {
    for (const payload of [Uint8Array.of(1, 2), Buffer.alloc(3_000_000, 'large')]) {
      for (const compression of ['identity', 'gzip']) {
        const reply = await client.unary({ payload }, { compression, timeoutMs: 40_000 });
        assert.ok(reply.payload.equals(payload));
        assert.strictEqual(reply.text, isSecure ? 'CN=client' : 'anyone');
      }
    }

    const notes = Array.from({ length: 100 }, (_, n) => ({ n }));
    assert.strictEqual((await client.up(client.bidi(notes))).n, 4950);

    const replies = client.down({ n: 7 }, { metadata: { 'id-bin': Uint8Array.of(9) } })[Symbol.asyncIterator]();
    assert.strictEqual((await replies.next()).value.n, 7);
    const error = await replies.next().catch((thrown) => thrown);
    assert.ok(error instanceof StatusError);
    assert.strictEqual(`${error.message} ${error.trailers.get('id-bin')[0]}`, 'NOT_FOUND: no more 9');

    const controller = new AbortController();
    const call = channel.openCall(Echo.methods.bidi, { signal: controller.signal });
    await call.write({ n: 1 });
    await call.read();
    controller.abort();
    await assert.rejects(call.read(), { code: Code.CANCELLED });
    await channel.shutdown();
    await server.shutdown();
  } finally {
    channel.close();
    await server.close();
  }
};
