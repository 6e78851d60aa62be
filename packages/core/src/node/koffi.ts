import { messageOf } from '../util/text.js';
import { requireOfCaller } from './caller-require.js';

/**
 * Loads the optional package koffi, as the file that calls this would find it: that package depends on koffi, and
 * core does not. Bundlers see no import, so they leave the native module where it is installed.
 *
 * It is required and not imported, because a failed import fails for the life of the thread. A worker that is
 * terminated while koffi initialises aborts the process, so load it in a worker only for what cannot do without.
 *
 * @param need Who needs it, as the start of a sentence: `shm: addresses need`.
 * @throws An error with the code `EMFILE` or `ENFILE`, after which another try may succeed, or one that says what
 * to install.
 */
export function loadKoffi<Koffi>(need: string): Koffi {
  checkForFreeDescriptor();
  try {
    return requireOfCaller(loadKoffi)('koffi');
  } catch (cause) {
    const [reason] = messageOf(cause).split('\n');
    const problem = `${need} the optional package koffi, which could not be loaded (${reason})`;
    throw new Error(`${problem}; run "npm install koffi", or use a unix: address`, { cause });
  }
}

/** Node takes a package.json that it cannot open for one that is missing, and remembers that. */
function checkForFreeDescriptor(): void {
  const { closeSync, openSync } = process.getBuiltinModule('node:fs');
  try {
    closeSync(openSync(process.execPath, 'r'));
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code !== 'EMFILE' && code !== 'ENFILE') return;
    const message = `there are no file descriptors left; close connections or raise the limit (ulimit -n) (${code})`;
    throw Object.assign(new Error(message, { cause }), { code });
  }
}
