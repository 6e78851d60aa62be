import { expect, onTestFinished, test } from 'vitest';
import { MemoryBudget } from '../src/memory/budget.js';

const MIB = 1024 * 1024;

test('while the unread share is full, a connection is read only if that will get it moving', () => {
  const budget = new MemoryBudget(() => 8 * MIB);
  const [favoured, idle, proven, admitted] = Array.from({ length: 4 }, () => {
    const account = budget.open();
    onTestFinished(() => account.close());
    const holding = account.hold({ isWaitingForPeer: () => true, onAdmitted() {}, evict() {} });
    return { account, holding };
  });
  for (let i = 0; i < 5; i++) {
    proven.holding.deliver(MIB);
    proven.holding.forgetDelivered();
  }
  favoured.holding.addUnread(10 * MIB);
  for (const { holding } of [idle, proven, admitted]) holding.addUnread(MIB);
  const paused = () => [favoured, idle, proven, admitted].map(({ account }) => account.isPaused);
  expect(paused()).toEqual([false, true, false, true]);

  expect(admitted.holding.admit(2 * MIB)).toBe(true);
  proven.holding.addUnread(MIB);
  expect(paused()).toEqual([false, true, true, false]);
});
