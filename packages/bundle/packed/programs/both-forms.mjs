// Loads the ES modules and the CommonJS build side by side, and has each serve the other.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import * as imported from '@switchyard/grpc';

const required = createRequire(import.meta.url)('@switchyard/grpc');
assert.notEqual(required.createServer, imported.createServer);

for (const [one, other] of [
  [imported, required],
  [required, imported],
]) {
  const ended = new Set();
  const stop = one.observeAll((event) => event.type === 'call-end' && ended.add(event.call.owner.kind));
  const Echo = other.loadProtoSync('echo.proto').service('demo.Echo');
  const user = other.createContextKey('user');
  const payload = Buffer.from('the same bytes');

  const server = one.createServer({
    registry: other.createDefaultRegistry(),
    admit: ({ values, metadata }) => values.set(user, metadata.get('user')),
  });
  server.addService(one.loadProtoSync('echo.proto').service('demo.Echo'), {
    unary(note, { values, metadata }) {
      assert.ok(metadata instanceof other.Metadata);
      if (!note.n) return { payload: note.payload, text: values.get(user) };
      throw new other.StatusError(other.Code.NOT_FOUND, 'gone', { trailers: new other.Metadata({ id: '7' }) });
    },
  });

  for (const address of ['inproc:both', 'tcp:127.0.0.1:0']) {
    const registry = other.createRegistry([]);
    registry.register(one.createDefaultRegistry({ inproc: { mode: 'reference' } }).get(address.split(':')[0]));
    const channel = other.createChannel((await server.listen(address)).address, { registry, credentials: one.local() });
    await channel.waitForReady();
    const sign = ({ values, metadata }, next) => metadata.set('user', values.get(user)) && next();
    const client = one.createClient(Echo, channel, { interceptors: [sign] });
    const options = { values: [[user, 'ann']], metadata: new one.Metadata({ id: '1' }) };

    const reply = await client.unary({ payload }, options);
    assert.equal(reply.text, 'ann');
    assert.equal(reply.payload === payload, address.startsWith('inproc:'));

    const error = await client.unary({ n: 1 }, options).catch((thrown) => thrown);
    assert.ok(error instanceof one.StatusError && error instanceof other.StatusError);
    assert.ok(error.trailers instanceof one.Metadata);
    assert.deepEqual([error.message, error.trailers.get('id')], ['NOT_FOUND: gone', '7']);
    await channel.shutdown();
  }
  await assert.rejects(other.createServer().listen('inproc:both'), /inproc:both/);
  await server.shutdown();
  stop();
  assert.deepEqual([...ended].sort(), ['channel', 'server']);
}
console.log('one library');
