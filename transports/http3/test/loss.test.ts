import { setTimeout as delay } from 'node:timers/promises';
import { relayDatagrams } from '@switchyard/conformance';
import { expect, onTestFinished, test } from 'vitest';
import { Bytes, dial, portOf, serve } from './support.js';

async function relayTo(address, isLost?) {
  const relay = await relayDatagrams(portOf(address), (port) => `h3:127.0.0.1:${port}`, isLost);
  onTestFinished(() => relay.close());
  return relay;
}

test('every call completes when 2% of the datagrams are lost', async () => {
  let state = 1;
  let lost = 0;
  const isLost = () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    if (state >= 0.02 * 2 ** 32) return false;
    lost++;
    return true;
  };
  const { unary, bidi } = dial((await relayTo((await serve()).address, isLost)).address);
  const work = async (_, lane) => {
    for (let i = 0; i < 20; i++) {
      const bytes = Buffer.alloc(i === lane && lane % 2 === 1 ? 100_000 : 64, `${lane} ${i}`);
      expect(bytes.equals(await unary(bytes))).toBe(true);
      const replies = [];
      for await (const reply of bidi([bytes, bytes])) replies.push(bytes.equals(reply));
      expect(replies).toEqual([true, true]);
    }
  };
  // More calls than the server first allows streams for, and messages larger than a first window.
  await Promise.all(Array.from({ length: 16 }, work));
  expect(lost).toBeGreaterThan(50);
});

// A process that is paused for as long as the timeout rightly loses the link. Without pings, every try would fail.
test('a quiet call outlives the idle timeout, and ends by it once the link is silent', { retry: 3 }, async () => {
  const relay = await relayTo((await serve()).address);
  const { channel } = dial(relay.address, { transport: { idleTimeoutMs: 3000 } });
  const call = channel.openCall(Bytes.methods.bidi);
  await delay(3500);
  await call.write(Buffer.of(1));
  expect(await call.read()).toEqual(Buffer.of(1));
  relay.stall(true);
  await expect(call.read()).rejects.toThrow('idleTimeoutMs');
});
