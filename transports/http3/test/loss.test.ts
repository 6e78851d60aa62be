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
  const isLost = () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state < 0.02 * 2 ** 32;
  };
  const { unary, bidi } = dial((await relayTo((await serve()).address, isLost)).address);
  const work = async (_, lane) => {
    for (let i = 0; i < 40; i++) {
      const bytes = Buffer.alloc(i % 20 === 7 ? 100_000 : 64, `${lane} ${i}`);
      expect(bytes.equals(await unary(bytes))).toBe(true);
      const replies = [];
      for await (const reply of bidi([bytes, bytes])) replies.push(bytes.equals(reply));
      expect(replies).toEqual([true, true]);
    }
  };
  await Promise.all(Array.from({ length: 32 }, work));
});

test('a quiet call outlives the idle timeout, and ends by it once the link is silent', async () => {
  const relay = await relayTo((await serve()).address);
  const { channel } = dial(relay.address, { transport: { idleTimeoutMs: 3000 } });
  const call = channel.openCall(Bytes.methods.bidi);
  await delay(3500);
  await call.write(Buffer.of(1));
  expect(await call.read()).toEqual(Buffer.of(1));
  relay.stall(true);
  await expect(call.read()).rejects.toThrow('idleTimeoutMs');
});
