import { createRegistry } from '@switchyard/registry';
import { CASES } from './cases/index.js';
import { type Case, Trial } from './harness/trial.js';
import type { ConformanceCase, Subject, SuiteOptions } from './subject.js';

const DEFAULT_TIMEOUT_MS = 5000;

/** A case looks for leaks in the whole thread, so it would find those of any case beside it. */
let running: string | undefined;

/** The cases for one transport, to be run one at a time by any test runner. */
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
  // The registry explains what is wrong with a provider.
  createRegistry([subject.provider]);
}

function reasonToSkip({ needs = [] }: Case, { provider, relay }: Subject): string | false {
  const missing = needs.find((need) => !(need === 'relay' ? relay : provider.capabilities[need]));
  if (missing === undefined) return false;
  return missing === 'relay' ? 'the "relay" hook is not given' : `the "${missing}" capability is not declared`;
}
