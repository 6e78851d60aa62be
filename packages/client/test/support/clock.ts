import { onTestFinished, vi } from 'vitest';

/** Lets everything happen that needs no time. */
export async function settle() {
  for (let turn = 0; turn < 4; turn++) await new Promise(setImmediate);
}

/** Moves the fake clock on, letting each timer have its whole effect before the next fires. */
export async function advance(ms) {
  let isReached = false;
  await settle();
  setTimeout(() => {
    isReached = true;
  }, ms);
  while (!isReached) {
    vi.advanceTimersToNextTimer();
    await settle();
  }
}

/** Stops the clock at 0 for this test. With `random` at one half there is no jitter. */
export function useFakeClock(random = () => 0.5) {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance', 'Date'] });
  const spy = vi.spyOn(Math, 'random').mockImplementation(random);
  onTestFinished(() => spy.mockRestore());
}

/** The texts of the process warnings from now on, which are kept off the terminal. */
export function captureWarnings() {
  const warnings = [];
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation((warning) => warnings.push(String(warning)));
  onTestFinished(() => spy.mockRestore());
  return warnings;
}
