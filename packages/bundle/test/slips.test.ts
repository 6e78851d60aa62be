// What newcomers get wrong, and what they are told.
import { expect, onTestFinished, test, vi } from 'vitest';
import {
  createChannel,
  createClient,
  createDefaultRegistry,
  createServer,
  insecure,
  parseProto,
  tls,
} from '../src/index.js';
import { createDuplexTransport, createMessageTransport } from '../src/transport.js';

test.each([tls(), insecure()])(
  '$kind credentials in the place of options are shown their place',
  async (credentials) => {
    expect(() => createChannel('inproc:a', credentials)).toThrow('write createChannel(target, { credentials })');
    expect(() => createServer(credentials)).toThrow('write server.listen(address, { credentials })');
    await expect(createServer().listen('inproc:a', credentials)).rejects.toThrow('listen(address, { credentials })');
  },
);

test('allowedOrigins on a listener is shown its place', async () => {
  await expect(createServer().listen('inproc:a', { allowedOrigins: [] })).rejects.toThrow(
    '{ web: { allowedOrigins } }',
  );
  expect(() => createDefaultRegistry({ web: { allowedOrigins: [] } })).not.toThrow();
});

test('an etcd name without servers points to announce()', async () => {
  const Books = parseProto('syntax = "proto3"; message M {} service Books { rpc Get(M) returns (M); }').service(
    'Books',
  );
  const watch = (_target, listener) => {
    listener.onResolved({ endpoints: [] });
    return {};
  };
  const channel = createChannel('etcd://127.0.0.1/books', { resolvers: [{ scheme: 'etcd', watch }] });
  onTestFinished(() => channel.close());
  await expect(createClient(Books, channel).get({})).rejects.toThrow(/has no address: .*announced/);
});

test.each([
  [{ ring_hash: { requestHashHeader: 'x-user' } }, { ring_hash: { hashHeader: 'x-user' } }, 'requestHashHeader'],
  [{ outlier_detection: { successRateEjection: {} } }, { outlier_detection: {} }, 'has no rule'],
])('unlike %j, %j has no effect and warns once', (good, idle, text) => {
  const warning = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => warning.mockRestore());
  const open = (config) => createChannel('inproc:a', { serviceConfig: { loadBalancingConfig: [config] } }).close();
  open(good);
  expect(warning).not.toHaveBeenCalled();
  open(idle);
  open(idle);
  expect(warning.mock.calls).toEqual([[expect.stringContaining(text)]]);
});

test('a message transport whose listen returns an address is closed, and told of endpoint', async () => {
  const close = vi.fn();
  const lines = createMessageTransport({ type: 'lines', isLocal: true, listen: () => ({ address: 'a:1', close }) });
  const server = createServer({ registry: createDefaultRegistry().register(lines) });
  await expect(server.listen('lines:a:0')).rejects.toThrow('listen must return { endpoint, close }');
  expect(close).toHaveBeenCalledOnce();
});

test('a Duplex transport whose listen returns an address still listens, with a warning', async () => {
  const warning = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => warning.mockRestore());
  const pipe = createDuplexTransport({ type: 'pipe', isLocal: true, listen: () => ({ address: 'b', close() {} }) });
  const server = createServer({ registry: createDefaultRegistry().register(pipe) });
  onTestFinished(() => server.close());
  expect((await server.listen('pipe:a')).address).toBe('pipe:a');
  expect(warning).toHaveBeenCalledWith(expect.stringContaining('return { endpoint, close }'));
});
