type Step = () => void;

/**
 * Keeps one direction of a call in order while an interceptor takes its time over each part: messages wait for the
 * headers, and the ending waits for both.
 */
export class Sequence {
  #awaitsHeaders = false;
  /** Only the latest message is waited for, since an interceptor may drop one. */
  #awaitedMessage: object | undefined;
  #heldMessages: Step[] | undefined;
  #heldEnding: Step | undefined;

  beginHeaders(): void {
    this.#awaitsHeaders = true;
  }

  passHeaders(step: Step): void {
    this.#awaitsHeaders = false;
    step();
    const held = this.#heldMessages;
    this.#heldMessages = undefined;
    if (held !== undefined) for (const message of held) message();
    this.#releaseEnding();
  }

  /** Returns the ticket for `passMessage`. */
  beginMessage(): object {
    this.#awaitedMessage = {};
    return this.#awaitedMessage;
  }

  passMessage(ticket: object, step: Step): void {
    if (this.#awaitedMessage === ticket) this.#awaitedMessage = undefined;
    if (this.#awaitsHeaders) {
      this.#heldMessages ??= [];
      this.#heldMessages.push(step);
      return;
    }
    step();
    this.#releaseEnding();
  }

  passEnding(step: Step): void {
    this.#heldEnding = step;
    this.#releaseEnding();
  }

  #releaseEnding(): void {
    const ending = this.#heldEnding;
    if (ending === undefined || this.#awaitsHeaders || this.#awaitedMessage !== undefined) return;
    this.#heldEnding = undefined;
    ending();
  }
}

/** An interceptor's part in one event: it passes a value on through `next`, at once or later. */
export type Hook<Value> = (value: Value, next: (value: Value) => void) => void;

/** Hooks are called as methods, so that they may belong to a class. */
export function runHook<Value>(
  owner: object,
  hook: Hook<Value> | undefined,
  value: Value,
  next: (value: Value) => void,
): void {
  if (hook) hook.call(owner, value, next);
  else next(value);
}
