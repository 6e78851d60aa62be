import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { conformanceCases } from '@switchyard/conformance';
import { compile } from '@switchyard/tooling';
import { inprocTransport } from '@switchyard/transport-inproc';
import { expect, test } from 'vitest';

const subject = { provider: inprocTransport(), address: () => 'inproc:suite' };

test('there are at least 80 cases, each with a name of its own', () => {
  const names = conformanceCases(subject).map(({ name }) => name);
  expect(names.length).toBeGreaterThanOrEqual(80);
  expect(new Set(names).size).toBe(names.length);
});

test('a case is skipped only for a capability or a hook, and says which', async () => {
  const skipped = conformanceCases(subject).filter(({ skip }) => skip);
  expect(new Set(skipped.map(({ skip }) => skip))).toEqual(
    new Set(['the "compression" capability is not declared', 'the "relay" hook is not given']),
  );
  await expect(skipped[0].run()).rejects.toThrow('must be skipped');
  const capabilities = { bytes: true, objects: true, ping: true, compression: true };
  const complete = { ...subject, provider: { ...subject.provider, capabilities }, relay() {} };
  expect(conformanceCases(complete).filter(({ skip }) => skip)).toEqual([]);
});

test('two cases at once are refused, because each watches the whole thread', async () => {
  const [first, second] = conformanceCases(subject);
  const running = first.run();
  await expect(second.run()).rejects.toThrow('one at a time');
  await running;
  await second.run();
});

test.each([
  [{ provider: subject.provider }, {}, 'address() returns a fresh address'],
  [{ ...subject, provider: inprocTransport }, {}, 'call the function'],
  [subject, { timeout: 5 }, 'Unknown conformance option "timeout"'],
  [subject, { timeoutMs: 0 }, 'timeoutMs must be a number above 0'],
])('a wrong argument is explained (%#)', (wrongSubject, options, explanation) => {
  expect(() => conformanceCases(wrongSubject, options)).toThrow(explanation);
});

test('the suite runs under node:test, and leaves nothing that holds the process', async () => {
  const program = await compile(new URL('./programs/node-test.ts', import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, ['--test-reporter=tap', program]);
  const cases = conformanceCases(subject);
  const skipped = cases.filter(({ skip }) => skip).length;
  expect(stdout).toContain(`# pass ${cases.length - skipped}\n# fail 0\n# cancelled 0\n# skipped ${skipped}\n`);
});
