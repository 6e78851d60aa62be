import { Duplex, PassThrough } from 'node:stream';
import { createChannel, createClient, createRegistry, createServer } from '@switchyard/grpc';
import { expect, onTestFinished, test } from 'vitest';
import { createDuplexTransport } from '../../src/index.js';
import { answer, call, PREFACE, pieces, settings } from './frames.js';
import { ScriptedPeer } from './peer.js';
import { echo, HELLO, Raw } from './setup.js';

/** A registry whose `pipe:` addresses all lead to one link, and a scripted peer at that link's other end. */
function pipeTo(role) {
  const [there, back] = [new PassThrough(), new PassThrough()];
  const link = Duplex.from({ writable: there, readable: back });
  const peer = new ScriptedPeer(Duplex.from({ writable: back, readable: there }), role);
  const listen = (_, accept) => {
    accept(link);
    return { close() {} };
  };
  const transport = createDuplexTransport({ type: 'pipe', isLocal: true, dial: () => link, listen });
  const trickle = (...frames) => {
    for (const byte of pieces(Buffer.concat(frames), 1)) peer.send(byte);
  };
  return { registry: createRegistry([transport]), peer, trickle };
}

test("a server answers over the application's own Duplex, which yields a byte at a time", async () => {
  const { registry, peer, trickle } = pipeTo('client');
  const server = createServer({ registry });
  onTestFinished(() => server.close());
  server.addService(Raw, echo);
  await server.listen('pipe:here');
  trickle(PREFACE, settings(), call(1));
  expect(await peer.outcome(1)).toMatchObject({ status: 0, texts: ['hello'] });
});

test("a client calls over the application's own Duplex, which yields a byte at a time", async () => {
  const { registry, peer, trickle } = pipeTo('server');
  const channel = createChannel('pipe:there', { registry });
  onTestFinished(() => channel.close());
  const reply = createClient(Raw, channel).unary(HELLO);
  trickle(settings());
  expect(await peer.outcome(1)).toMatchObject({ texts: ['hello'] });
  trickle(answer(1));
  expect(String(await reply)).toBe('reply');
});
