import { isPromiseLike } from '../util/promises.js';
import { Queue } from '../util/queue.js';
import { isError } from '../util/text.js';
import { type Codec, copyMessage } from '../values/codec.js';
import type { Metadata } from '../values/metadata.js';
import type { MessageHooks } from './interceptor.js';

/** Where a lane leads. `Note` is what travels beside each message. */
export interface LaneExit<Note> {
  readonly codec: Codec;
  /** Whether the messages come from the application, which may change one as soon as it has handed it over. */
  readonly isOutgoing: boolean;
  /** Once this is true, messages are dropped and meet no more hooks. */
  isOver(): boolean;
  deliver(message: unknown, note: Note): void;
  drop?(note: Note): void;
  /** A hook threw or rejected. This must make `isOver` true. */
  fail(error: unknown): void;
  /** All that had to wait has left the lane. */
  onIdle?(): void;
}

type HookName = 'onRequest' | 'onResponse';

/**
 * Takes one direction of a call through the hooks, in order: requests from the outermost in, and responses from the
 * innermost out. While a hook's promise is pending the lane is busy, and all that comes waits behind it. The queue is
 * as short as its owner keeps it, by asking for no message and reporting no room while the lane is busy.
 */
export class HookLane<Note> {
  readonly #hooks: readonly MessageHooks[];
  readonly #name: HookName;
  readonly #exit: LaneExit<Note>;
  /** Set while the lane is busy. */
  #waiting: Queue<() => void> | undefined;
  #isPending = false;

  constructor(hooks: readonly MessageHooks[], name: HookName, exit: LaneExit<Note>) {
    this.#hooks = name === 'onResponse' && hooks.length > 1 ? hooks.toReversed() : hooks;
    this.#name = name;
    this.#exit = exit;
  }

  get isBusy(): boolean {
    return this.#waiting !== undefined;
  }

  get hasMessageHook(): boolean {
    return this.#hooks.some((hooks) => hooks[this.#name]);
  }

  pass(message: unknown, note: Note): void {
    if (this.#waiting === undefined) {
      this.#passFrom(0, message, note, !this.#exit.isOutgoing);
      return;
    }
    const own = this.#exit.isOutgoing ? this.#copy(message) : message;
    this.#waiting.push(() => this.#passFrom(0, own, note, true));
  }

  /** For a lane of responses, before its first message. Throws what a hook throws without having awaited. */
  passHeaders(headers: Metadata, deliver: (headers: Metadata) => void, from = 0): void {
    for (let i = from; i < this.#hooks.length; i++) {
      const result: unknown = this.#hooks[i]?.onHeaders?.(headers);
      if (!isPromiseLike(result)) continue;
      this.#holdFor(result, () => this.#exit.isOver() || this.passHeaders(headers, deliver, i + 1));
      return;
    }
    deliver(headers);
  }

  /** Runs the step when all that came before it has left, which may be at once. */
  after(step: () => void): void {
    if (this.#waiting === undefined) step();
    else this.#waiting.push(step);
  }

  #passFrom(from: number, given: unknown, note: Note, wasOwn: boolean): void {
    const exit = this.#exit;
    let message = given;
    let isOwn = wasOwn;
    try {
      for (let i = from; i < this.#hooks.length && !exit.isOver(); i++) {
        const hooks = this.#hooks[i] as MessageHooks;
        const hook = hooks[this.#name];
        if (!hook) continue;
        // The copy comes first where that can be known, so that what the hook changes after its await is sent.
        if (!isOwn && tagOf(hook) === 'AsyncFunction') {
          message = this.#copy(message);
          isOwn = true;
        }
        const result = hook.call(hooks, message);
        if (isPromiseLike(result)) {
          const copy = isOwn ? message : this.#copy(message);
          const isShared = copy !== message && hook.length > 0;
          this.#passLater(i + 1, copy, note, isShared ? this.#unlessChanged(result, message, copy) : result);
          return;
        }
        message = this.#replacement(result, message);
      }
    } catch (error) {
      exit.fail(error);
    }
    if (exit.isOver()) exit.drop?.(note);
    else exit.deliver(message, note);
  }

  #passLater(from: number, message: unknown, note: Note, result: PromiseLike<unknown>): void {
    this.#holdFor(
      result,
      (value) => this.#passFrom(from, this.#replacement(value, message), note, true),
      () => this.#exit.drop?.(note),
    );
  }

  /** Both the hook and the application hold `original`, so there is no telling whether a change was meant to be sent. */
  async #unlessChanged(result: PromiseLike<unknown>, original: unknown, copy: unknown): Promise<unknown> {
    const value = await result;
    const { codec } = this.#exit;
    const [now, then] = [codec.encode(this.#copy(original)), codec.encode(copy)];
    if (now.length === then.length && now.every((byte, i) => byte === then[i])) return value;
    throw new TypeError(
      `A message changed while an ${this.#name} hook's promise was pending. ` +
        'Make the hook an async function, which is given a copy of its own',
    );
  }

  #holdFor(result: PromiseLike<unknown>, goOn: (value: unknown) => void, onFailure?: () => void): void {
    const fail = (error: unknown): void => {
      this.#exit.fail(error);
      onFailure?.();
    };
    const settle = (step: () => void): void => {
      this.#isPending = false;
      try {
        step();
      } catch (error) {
        fail(error);
      }
      this.#runWaiting();
    };
    this.#waiting ??= new Queue();
    this.#isPending = true;
    Promise.resolve(result).then(
      (value) => settle(() => goOn(value)),
      (error) => settle(() => fail(error)),
    );
  }

  #runWaiting(): void {
    const waiting = this.#waiting as Queue<() => void>;
    while (!this.#isPending && waiting.length > 0) waiting.shift()?.();
    if (this.#isPending) return;
    this.#waiting = undefined;
    this.#exit.onIdle?.();
  }

  /** A message that cannot be copied cannot be encoded either, and is reported there unless a hook mends it. */
  #copy(message: unknown): unknown {
    try {
      return copyMessage(message, this.#exit.codec);
    } catch {
      return message;
    }
  }

  #replacement(result: unknown, message: unknown): unknown {
    if (result === undefined) return message;
    if (result !== message && isError(result)) throw result;
    if (canReplace(result, message, this.#exit.codec)) return result;
    throw new TypeError(
      `An ${this.#name} hook returned ${describe(result)}, which cannot be a message. ` +
        'What a hook returns takes the place of its message: to keep the message, return nothing',
    );
  }
}

/** Catches what an arrow function returns by accident, such as the count from `push` or the set from `add`. */
function canReplace(result: unknown, message: unknown, codec: Codec): boolean {
  if (result === message) return true;
  const tag = tagOf(result);
  if (tag === 'Set' || tag === 'Map') return tagOf(message) === tag;
  if (typeof message !== 'object') return typeof result !== 'function';
  // A codec with no schema, as JSON's is, also carries these. A number could be meant too, but is nearly always a count.
  if (result === null || typeof result === 'string' || Array.isArray(result)) {
    return codec.objects === undefined || Array.isArray(message);
  }
  return typeof result === 'object';
}

function describe(result: unknown): string {
  if (result === null) return 'null';
  if (Array.isArray(result)) return 'an array';
  return `a ${typeof result === 'object' ? result.constructor.name : typeof result}`;
}

/** Unlike `instanceof`, this holds across realms, such as Jest's. */
function tagOf(value: unknown): string | undefined {
  return (value as { [Symbol.toStringTag]?: string } | null | undefined)?.[Symbol.toStringTag];
}
