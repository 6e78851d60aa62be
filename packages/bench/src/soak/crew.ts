import { type ChildProcess, fork } from 'node:child_process';
import type { Commands } from './member.js';

export const HEAP_LIMIT_MIB = 256;
/** Nothing that a process is asked waits for more than a few calls, so this long means that something is stuck. */
export const STUCK_MS = 45_000;

/** The conductor's handle on one process. */
export class Member {
  readonly #name: string;
  readonly #child: ChildProcess;
  readonly #answers = new Map<number, (value: unknown) => void>();
  readonly #exited: Promise<string>;
  #lastTicket = 0;

  constructor(name: string, program: string, ledgerPath: string, batchSize: number) {
    this.#name = name;
    this.#child = fork(program, [ledgerPath, String(batchSize)], {
      execArgv: ['--expose-gc', `--max-old-space-size=${HEAP_LIMIT_MIB}`],
    });
    this.#child.on('message', ([ticket, value]: [number, unknown]) => this.#answers.get(ticket)?.(value));
    this.#exited = new Promise((resolve) => {
      this.#child.on('exit', (code, signal) => resolve(signal ?? `exit code ${code}`));
      this.#child.on('error', (error) => resolve(error.message));
    });
  }

  async ask<Name extends keyof Commands>(
    name: Name,
    ...values: Parameters<Commands[Name]>
  ): Promise<Awaited<ReturnType<Commands[Name]>>> {
    const ticket = ++this.#lastTicket;
    let timer: NodeJS.Timeout | undefined;
    try {
      return await new Promise<never>((resolve, reject) => {
        this.#answers.set(ticket, resolve as (value: unknown) => void);
        timer = setTimeout(() => reject(new Error(`The ${this.#name} is stuck in ${name}`)), STUCK_MS);
        void this.#exited.then((how) => reject(new Error(`The ${this.#name} died: ${how}`)));
        this.#child.send([ticket, name, values]);
      });
    } finally {
      clearTimeout(timer);
      this.#answers.delete(ticket);
    }
  }

  async kill(): Promise<void> {
    this.#child.kill('SIGKILL');
    await this.#exited;
  }
}
