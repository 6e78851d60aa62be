import { isCredentials } from '@switchyard/core/internal';
import { createRegistry } from '@switchyard/registry';
import { CASES } from './cases/index.js';
import { type Case, credentialsOf, type Need, Trial } from './harness/trial.js';
import type { ConformanceCase, Subject, SuiteOptions } from './subject.js';

const DEFAULT_TIMEOUT_MS = 5000;

/** A case looks for leaks in the whole thread, so it would find those of any case beside it. */
let running: string | undefined;

/**
 * The cases for one transport, to be run one at a time by any test runner.
 *
 * @example
 * const subject = { provider: inprocTransport(), address: () => `inproc:${crypto.randomUUID()}` };
 * for (const { name, skip, run } of conformanceCases(subject)) test(name, { skip }, run);
 */
export function conformanceCases(subject: Subject, options: SuiteOptions = {}): ConformanceCase[] {
  const { timeoutMs = DEFAULT_TIMEOUT_MS, full = false, ...unknown } = options;
  checkSubject(subject);
  const [stray] = Object.keys(unknown);
  if (stray !== undefined) throw new TypeError(`Unknown conformance option "${stray}": there are timeoutMs and full`);
  if (!(typeof timeoutMs === 'number' && timeoutMs > 0)) throw new TypeError('timeoutMs must be a number above 0');
  return CASES.map((testCase) => {
    const { name, title, rule } = testCase;
    const skip = reasonToSkip(testCase, subject);
    const run = async (): Promise<void> => {
      if (skip) throw new Error(`${name} must be skipped: ${skip}`);
      if (running !== undefined) throw new Error(`Run cases one at a time: ${running} is still running`);
      running = name;
      try {
        await new Trial(testCase, subject, timeoutMs, full).run();
      } finally {
        running = undefined;
      }
    };
    return { name, title, rule, skip, run };
  });
}

function checkSubject(subject: Subject): void {
  if (typeof subject?.address !== 'function') {
    throw new TypeError('The suite needs { provider, address }, where address() returns a fresh address to listen on');
  }
  if (!isCredentials(credentialsOf(subject, 'client')) || !isCredentials(credentialsOf(subject, 'server'))) {
    throw new TypeError(
      'The subject’s credentials must be local(), insecure() or tls(), or { client, server } of those',
    );
  }
  // The registry explains what is wrong with a provider.
  createRegistry([subject.provider]);
}

function reasonToSkip({ needs = [] }: Case, subject: Subject): string | false {
  return needs.map((need) => lackOf(need, subject)).find(Boolean) ?? false;
}

function lackOf(need: Need, subject: Subject): string | false {
  if (need === 'relay') return !subject.relay && 'the "relay" hook is not given';
  if (need === 'clientStreams') return subject.clientStreams === false && 'the subject has no client streams';
  if (need === 'connections') return subject.connections === false && 'the subject has no connections of its own';
  if (need === 'plaintext')
    return credentialsOf(subject, 'server').kind === 'tls' && 'the subject supplies tls() credentials';
  return !subject.provider.capabilities[need] && `the "${need}" capability is not declared`;
}
