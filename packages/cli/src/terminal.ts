import type { EventEmitter } from 'node:events';
import type { Readable, Writable } from 'node:stream';
import { printable } from '@switchyard/core/internal';

type MaybeTty = { readonly isTTY?: boolean | undefined };

/** What the commands use of `process`. */
export interface Host extends Pick<EventEmitter, 'on' | 'off'> {
  readonly stdin: Readable & MaybeTty;
  readonly stdout: Writable & MaybeTty;
  readonly stderr: Writable & MaybeTty;
}

/** Whoever read standard output has had enough, as `head` does. That ends the command, and is no failure. */
export class OutputClosed extends Error {}

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'];
const CLEAR_LINE = '\r\x1b[K';

/** All that commands print passes through here a line at a time, so that nobody's text can control the terminal. */
export class Terminal {
  readonly #host: Host;
  readonly stdout: Host['stdout'];
  readonly stderr: Host['stderr'];
  #showsProgress = false;

  constructor(host: Host) {
    this.#host = host;
    this.stdout = host.stdout;
    this.stderr = host.stderr;
    // `print` learns of a failure from its callback, and a note that cannot be shown has nowhere else to go.
    for (const stream of [this.stdout, this.stderr]) stream.on('error', () => {});
  }

  get stdin(): Host['stdin'] {
    return this.#host.stdin;
  }

  /** Writes results to standard output, and waits until they have been taken. */
  print(lines: readonly string[]): Promise<void> {
    this.#clearProgress();
    return new Promise((resolve, reject) => {
      this.stdout.write(toText(lines), (error?: NodeJS.ErrnoException | null) => {
        if (error) reject(error.code === 'EPIPE' ? new OutputClosed() : error);
        else resolve();
      });
    });
  }

  /** Writes what is not a result, to standard error. */
  note(lines: readonly string[]): void {
    this.#clearProgress();
    this.stderr.write(toText(lines));
  }

  /** A note that, on a screen, gives way to whatever is written next. */
  progress(line: string): void {
    this.#showsProgress = this.stderr.isTTY === true;
    this.stderr.write(this.#showsProgress ? CLEAR_LINE + printable(line) : toText([line]));
  }

  /** Fires at the first SIGINT or SIGTERM. After that one, or once disposed of, they end the process as usual. */
  catchStop(): { readonly signal: AbortSignal } & Disposable {
    const controller = new AbortController();
    const release = (): void => {
      for (const name of STOP_SIGNALS) this.#host.off(name, stop);
    };
    const stop = (): void => {
      release();
      controller.abort();
    };
    for (const name of STOP_SIGNALS) this.#host.on(name, stop);
    return { signal: controller.signal, [Symbol.dispose]: release };
  }

  #clearProgress(): void {
    if (this.#showsProgress) this.stderr.write(CLEAR_LINE);
    this.#showsProgress = false;
  }
}

function toText(lines: readonly string[]): string {
  return lines.map((line) => `${printable(line)}\n`).join('');
}
