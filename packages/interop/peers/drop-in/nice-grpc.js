const assert = require('node:assert/strict');
const { once } = require('node:events');
const { Readable } = require('node:stream');
const { createChannel, createClient, createServer, Metadata, ServerError } = require('nice-grpc');
const { loadEcho, run } = require('./common.js');

run(async () => {
  const definition = loadEcho()['demo.Echo'];
  const caller = new AbortController();
  let aborted;
  const server = createServer();
  server.add(definition, {
    async Unary({ text }, { metadata, signal }) {
      if (text === 'refuse') throw new ServerError(7, 'refused');
      if (text === 'hang') {
        aborted = once(signal, 'abort');
        caller.abort();
        await aborted;
      }
      return { text: metadata.get('x-name') };
    },
    async *Down({ n }) {
      for (let each = 0; each < n; each++) yield { n: each };
    },
    Up: async (notes) => ({ n: (await Readable.from(notes).toArray()).length }),
    async *Bidi(notes) {
      yield* notes;
    },
  });
  const channel = createChannel(`127.0.0.1:${await server.listen('127.0.0.1:0')}`);
  const client = createClient(definition, channel);

  assert.equal((await client.Unary({}, { metadata: Metadata({ 'x-name': 'shop' }) })).text, 'shop');
  await assert.rejects(client.Unary({ text: 'refuse' }), { name: 'ClientError', code: 7, details: 'refused' });
  assert.equal((await client.Up(client.Bidi(client.Down({ n: 300 })))).n, 300);
  await assert.rejects(client.Unary({ text: 'hang' }, { signal: caller.signal }), { name: 'AbortError' });
  await aborted;
  channel.close();
  await server.shutdown();
});
