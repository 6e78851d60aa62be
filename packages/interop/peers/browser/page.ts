import { createChannel, createClient } from '@switchyard/client';
import { createRegistry, workerTransport, wssTransport, wsTransport } from '@switchyard/grpc/transport';
import { Notes } from './notes.js';

const { port1, port2 } = new MessageChannel();
new Worker('/web-worker.js', { type: 'module' }).postMessage(port2, [port2]);
const registry = createRegistry([wsTransport(), wssTransport(), workerTransport({ port: port1 })]);

async function collect(replies) {
  const all = [];
  for await (const reply of replies) all.push(reply);
  return all;
}

const scenes = {
  async shapes(client, channel) {
    const large = 'é'.repeat(1_500_000);
    const conversation = channel.openCall(Notes.methods.bidi);
    const turns = [];
    for (const text of ['a', 'b']) turns.push(await conversation.write(text).then(() => conversation.read()));
    conversation.cancel();
    const metadata = { 'x-bin': Uint8Array.of(0, 255) };
    const { code, statusMessage, trailers } = await client.unary('missing', { metadata }).catch((error) => error);
    return {
      unary: await client.unary('hi'),
      down: await collect(client.down('a b c')),
      up: await client.up(['a', 'b', 'c']),
      turns,
      isLargeIntact: (await client.unary(large)) === large,
      failure: [code, statusMessage, ...trailers.get('x-bin')],
    };
  },

  /** Reads nothing until the server has stopped sending. */
  async slowReader(client) {
    const replies = client.flood(1000);
    await replies.next();
    let [before, sent] = [-1, 0];
    while (sent !== before) [before, sent] = [sent, await client.flooded(0)];
    return { sent, received: 1 + (await collect(replies)).length };
  },

  failure: (client) => client.unary('hi').catch(({ code, statusMessage }) => [code, statusMessage]),
};

globalThis.play = async (scene, address) => {
  const channel = createChannel(address, { registry });
  const result = await scenes[scene](createClient(Notes, channel), channel);
  await channel.shutdown();
  return result;
};
