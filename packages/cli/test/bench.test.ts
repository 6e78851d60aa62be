import { expect, test } from 'vitest';
import { start, switchyard } from './support/session.js';
import { startShop } from './support/shop.js';

test('makes the calls that it reports, and accounts for each in the histogram', async () => {
  const { address, calls } = await startShop();
  const { code, stdout } = await switchyard('bench', address, 'shop.Orders/Get', '-n', '200', '-c', '7', '--no-warmup');
  expect(code).toBe(0);
  expect(calls).toHaveLength(1 + 200);
  expect(stdout).toContain('200 calls succeeded and 0 failed');
  expect(stdout).toMatch(/min .*p50 .*p90 .*p99 .*p99.9 .*max /s);
  const counts = [...stdout.matchAll(/^ {2}< .* (\d+)$/gm)].map(([, count]) => Number(count));
  expect(counts.reduce((sum, count) => sum + count)).toBe(200);
});

test('counts failures by status, and fails at once if the first call does', async () => {
  const command = ['bench', (await startShop()).address, 'shop.Orders/Get', '-n', '10', '--no-warmup', '-d'];
  expect(await switchyard(...command, '{"text": "flaky"}')).toMatchObject({
    code: 74,
    stdout: expect.stringMatching(/5 calls succeeded and 5 failed.*\n {2}ABORTED: 5\n/),
  });
  expect(await switchyard(...command, '{"text": "fail"}')).toMatchObject({ code: 69, stdout: '' });
});

test('measures streaming calls to their end, for a time', async () => {
  const command = ['bench', (await startShop()).address, 'shop.Orders/Chat', '--warmup', '10ms', '--duration', '20ms'];
  expect(await switchyard(...command, '-d', '{} {}')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('0 failed'),
  });
});

test('shows progress, and reports what it has when it is interrupted', async () => {
  const { address } = await startShop();
  const session = start('bench', address, 'shop.Orders/Count', '-d', '{"n": 3}', '--no-warmup', '--duration', '1h');
  await session.shown('measuring: ', 'stderr');
  session.host.emit('SIGINT');
  expect(await session.result).toMatchObject({ code: 0, stdout: expect.stringContaining('p99') });
});
