import { Duplex } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Code } from '@switchyard/grpc';
import { expect, test, vi } from 'vitest';
import { headers, message, repeat, request, settings, windowUpdate } from './frames.js';
import { deferred, failureOf, HELLO, ourChannel, ourServer } from './setup.js';

test('calls that are abandoned while a server reads nothing leave a bounded trace, and a waiting one goes on', async () => {
  const written = [];
  const unblocked = deferred();
  const link = new Duplex({
    read() {},
    write(chunk, _, done) {
      written.push(chunk);
      unblocked.promise.then(() => done());
    },
  });
  const { channel, client } = ourChannel('unix:stalled', { http2: { dial: () => link } });
  link.push(settings());
  await channel.waitForReady();
  await nextTurn();
  const metadata = { authorization: 'x'.repeat(16_000) };
  for (let i = 0; i < 300; i++) {
    const controller = new AbortController();
    const failure = failureOf(client.unary(HELLO, { metadata, signal: controller.signal }));
    await nextTurn();
    controller.abort();
    expect(await failure).toMatchObject({ code: Code.CANCELLED });
  }
  void failureOf(client.unary(Buffer.from('patient')));
  await nextTurn();
  unblocked.resolve();
  await vi.waitFor(() => expect(Buffer.concat(written).includes('patient')).toBe(true), 10_000);
  expect(Buffer.concat(written).length).toBeLessThan(1.1 * 2 ** 20);
});

test('a client that writes all before it reads can finish once the handler has, though replies are waiting', async () => {
  const finish = deferred();
  async function* bidi() {
    yield HELLO;
    await finish.promise;
  }
  const { connect } = await ourServer({ bidi }, { http2: { streamWindowBytes: 65535 } });
  const peer = await connect({ window: 0 });
  const kibibyte = message(Buffer.alloc(1019));
  peer.send(headers(1, request('Bidi')));
  let sent = 0;
  for (; peer.window(1) >= kibibyte.length; sent++) {
    await peer.sendData(1, kibibyte);
    if (peer.window(1) < kibibyte.length) await peer.settle();
  }
  expect(sent).toBeGreaterThan(60);
  finish.resolve();
  await peer.settle();
  expect(peer.window(1)).toBe(65535);
  await peer.sendData(
    1,
    repeat(200, () => kibibyte),
  );
  peer.send(windowUpdate(1, 100));
  expect(await peer.outcome(1)).toMatchObject({ status: Code.OK, texts: ['hello'] });
});
