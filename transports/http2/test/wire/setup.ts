import { on, once } from 'node:events';
import net from 'node:net';
import { createChannel, createClient, createDefaultRegistry, createServer } from '@switchyard/grpc';
import { expect, onTestFinished, vi } from 'vitest';
import { call } from './frames.js';
import { ScriptedPeer } from './peer.js';
import { Raw } from './service.js';

export { Raw };

export const HELLO = Buffer.from('hello');

export const echo = {
  unary: (request) => request,
  down: (request) => [request, request],
  up: async (requests) => Buffer.concat(await collect(requests)),
  bidi: (requests) => requests,
};

export async function collect(messages) {
  const all = [];
  for await (const message of messages) all.push(message);
  return all;
}

export function deferred() {
  const result = {};
  result.promise = new Promise((resolve) => Object.assign(result, { resolve }));
  return result;
}

export const aborted = (signal) =>
  (signal.aborted ? Promise.resolve() : once(signal, 'abort')).then(() => signal.reason);

/** The error of a call that must fail. It is handled from the start, so that a script can go on meanwhile. */
export const failureOf = (promise) =>
  promise.then(
    () => 'the call succeeded',
    (error) => error,
  );

/** Returns a function that says how many base64 values have been decoded since. */
export function watchBase64() {
  const from = vi.spyOn(Buffer, 'from');
  onTestFinished(() => from.mockRestore());
  return () => from.mock.calls.filter(([, encoding]) => encoding === 'base64').length;
}

/** Codecs that break the rule of `encodeInto`, and so would have memory sent that they never wrote. */
export const MISCOUNTING_CODECS = [
  ['reserves nothing', () => 8],
  ['returns more than it reserved', (_, sink) => sink.reserve(4) ?? 8],
  ['returns less than it reserved', (_, sink) => sink.reserve(8) ?? 4],
].map(([name, encodeInto]) => [name, { ...Raw.methods.unary.requestCodec, encodeInto }]);

/** Our server, and a way to reach it with scripted clients. `http2` holds the transport's options. */
export async function ourServer(handlers = {}, { http2, ...options } = {}) {
  const server = createServer({ ...options, registry: createDefaultRegistry({ http2 }) });
  server.addService(Raw, { ...echo, ...handlers });
  const { address } = await server.listen('tcp:127.0.0.1:0');
  const port = Number(address.split(':').at(-1));
  const peers = [];
  onTestFinished(() => {
    for (const peer of peers) peer.socket.destroy();
    return server.close();
  });
  const dial = () => {
    peers.push(new ScriptedPeer(net.connect(port, '127.0.0.1'), 'client'));
    return peers.at(-1);
  };
  const connect = async (settings) => {
    const peer = dial().greet(settings);
    await peer.settle();
    return peer;
  };
  return { server, address, port, dial, connect };
}

/** A scripted client that has shaken hands with a new server of ours. */
export async function scriptedClient(handlers, options) {
  return (await ourServer(handlers, options)).connect();
}

export async function expectServed(peer, id) {
  peer.send(call(id, 'still there'));
  expect(await peer.outcome(id)).toMatchObject({ status: 0, texts: ['still there'] });
}

export async function expectDropped(peer, goAway) {
  expect(await peer.next('GOAWAY')).toMatchObject(goAway);
  await peer.closed;
}

export function ourChannel(address, { http2, ...options } = {}) {
  const channel = createChannel(address, { ...options, registry: createDefaultRegistry({ http2 }) });
  onTestFinished(() => channel.close());
  return { channel, client: createClient(Raw, channel) };
}

/** Our channel to a listener whose connections are scripted. `pickUp` takes the next one; `accept` also greets it. */
export async function ourClient(options) {
  const listener = net.createServer();
  const peers = [];
  listener.on('connection', (socket) => {
    peers.push(new ScriptedPeer(socket, 'server'));
    listener.emit('peer', peers.at(-1));
  });
  const arrivals = on(listener, 'peer');
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    for (const peer of peers) peer.socket.destroy();
    listener.close();
  });
  const { port } = listener.address();
  const pickUp = async () => (await arrivals.next()).value[0];
  const accept = async (settings) => (await pickUp()).greet(settings);
  return { ...ourChannel(`tcp:127.0.0.1:${port}`, options), port, peers, pickUp, accept };
}

/** The same, already connected to `peer`. */
export async function scriptedServer(options, settings) {
  const rig = await ourClient(options);
  const [peer] = await Promise.all([rig.accept(settings), rig.channel.waitForReady()]);
  return { ...rig, peer };
}

/** Starts a unary call and waits for its headers. `result` gives the reply as text, or the error. */
export async function startUnary({ client, peer }, options, request = HELLO) {
  const result = client.unary(request, options).then(String, (error) => error);
  return { ...(await peer.next('HEADERS')), result };
}
