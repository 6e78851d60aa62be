import { Code, type Status } from '@switchyard/core';
import { type RosterEntry, rejectWith } from '@switchyard/core/internal';
import type { WaitOptions } from '../api/call-options.js';
import type { PickedLink } from '../balancing/policy.js';
import type { Link } from '../connections/link.js';
import { Cancellation } from './cancellation.js';
import type { Dispatcher, Occupant, Waiter } from './dispatcher.js';

/** Does something with a connection, and then calls `done`, with the reason if that failed. */
type Use = (link: Link, done: (failure?: Status) => void) => void;

/** Gets a ready connection as a call would, for something that is not a call. */
export function withConnection(dispatcher: Dispatcher, options: WaitOptions, waits: boolean, use: Use): Promise<void> {
  return new Promise((resolve) => {
    const settle = (failure?: Status): void => resolve(failure && rejectWith(failure));
    new ReadyWait(dispatcher, waits, use, settle).start(options);
  });
}

class ReadyWait implements Waiter, Occupant {
  readonly waitsForReady: boolean;
  queueEntry: RosterEntry<Waiter> | undefined;

  readonly #dispatcher: Dispatcher;
  readonly #use: Use;
  readonly #settle: (failure?: Status) => void;
  readonly #cancellation = new Cancellation(this);
  #entry: RosterEntry<Occupant> | undefined;
  #isOver = false;

  constructor(dispatcher: Dispatcher, waitsForReady: boolean, use: Use, settle: (failure?: Status) => void) {
    this.#dispatcher = dispatcher;
    this.waitsForReady = waitsForReady;
    this.#use = use;
    this.#settle = settle;
  }

  start(options: WaitOptions): void {
    const refusal = this.#dispatcher.refusal ?? this.#cancellation.watch(options);
    if (refusal !== undefined) {
      this.cancel(refusal);
      return;
    }
    this.#entry = this.#dispatcher.enter(this);
    this.#dispatcher.stateListeners.add(this.#onState);
    this.#dispatcher.pick(this);
  }

  onPicked({ link }: PickedLink): void {
    this.#use(link, (failure) => this.#end(failure));
  }

  onPickFailed(status: Status): void {
    this.cancel(status);
  }

  expire(): void {
    const where = this.queueEntry === undefined ? 'waiting for the server' : this.#dispatcher.describeWait();
    this.cancel({ code: Code.DEADLINE_EXCEEDED, message: `the time ran out while ${where}` });
  }

  cancel(status: Status): void {
    this.#end(status);
  }

  #end(failure: Status | undefined): void {
    if (this.#isOver) return;
    this.#isOver = true;
    const entry = this.#entry;
    this.#cancellation.stop();
    this.#dispatcher.stateListeners.delete(this.#onState);
    this.#dispatcher.withdraw(this);
    if (entry !== undefined) this.#dispatcher.leave(entry);
    this.#settle(failure);
  }

  /** Unlike a call, a wait is no reason to delay a shutdown. */
  readonly #onState = (state: string): void => {
    if (state === 'SHUTDOWN') this.cancel({ code: Code.UNAVAILABLE, message: 'the channel was shut down' });
  };
}
