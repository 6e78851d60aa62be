import type { Rule } from '../rules.js';
import { Mismatch } from './expect.js';

const KEPT_EVENTS = 8;

/** A connection or a stream, as one side sees it. */
export interface Party {
  /** Such as `client stream 3`. */
  readonly label: string;
  readonly side: 'client' | 'server';
  /** Whether its user has it yet. */
  isHandedOver: boolean;
  /** The name of its last event, once that has fired. */
  endedBy: string | undefined;
}

export interface JournalEvents {
  onEvent(): void;
  onFailure(error: unknown): void;
}

/** Every event of the transport passes through here, where the rules that hold for all of them are checked. */
export class Journal {
  readonly #events: JournalEvents;
  readonly #recent: [Party, string][] = [];
  /** The stream method that is running, unless it has since fired an event. */
  #caller: Party | undefined;
  #method = '';

  constructor(events: JournalEvents) {
    this.#events = events;
  }

  get lastEvents(): string[] {
    return this.#recent.map(([{ label }, event]) => `${label}: ${event}`);
  }

  broke(rule: Rule, expected: string, actual: string): void {
    this.#events.onFailure(new Mismatch(expected, actual, rule));
  }

  call<T>(party: Party | undefined, method: string, action: () => T): T {
    const caller = this.#caller;
    const outerMethod = this.#method;
    this.#caller = party;
    this.#method = method;
    try {
      return action();
    } finally {
      this.#caller = caller;
      this.#method = outerMethod;
    }
  }

  /** Checks an event and passes it on. What its receiver throws fails the case, and never reaches the transport. */
  fire(party: Party, event: string, deliver: () => void): void {
    if (this.#recent.push([party, event]) > KEPT_EVENTS) this.#recent.shift();
    const caller = this.#caller;
    if (party.endedBy !== undefined) {
      const rule = party.endedBy === 'onClose' ? 'one-close' : 'lifecycle';
      this.broke(rule, `no event after ${party.endedBy}`, `${party.label} fired ${event}`);
      return;
    }
    if (!party.isHandedOver) {
      this.broke('re-entry', `no event before ${party.label} is returned`, `it fired ${event}`);
      return;
    }
    if (caller !== undefined && (this.#method === 'write' || caller.side !== party.side)) {
      this.broke(
        're-entry',
        `${event} of ${party.label} to wait`,
        `it fired inside ${this.#method} of ${caller.label}`,
      );
    }
    try {
      this.call(undefined, '', deliver);
    } catch (error) {
      this.#events.onFailure(error);
    }
    this.#events.onEvent();
  }
}
