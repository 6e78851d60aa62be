import { isError } from '../util/text.js';
import { warnOnce } from '../util/warn-once.js';
import type { Metadata } from '../values/metadata.js';
import { Code } from '../values/status.js';
import { StatusError } from '../values/status-error.js';
import type { Interceptor, MessageHooks } from './interceptor.js';

/** What lies inside the innermost interceptor. `hooks` are those given so far, the outermost first. */
export interface ChainEnd {
  /** What the innermost `next` does. */
  proceed(hooks: readonly MessageHooks[]): Promise<Metadata>;
  /** An interceptor whose `next()` has settled calls it again. Throws if that cannot be. */
  rewind(): void;
  /** An interceptor has returned `reply` and not called `next`. Gives nothing if that is no answer to the call. */
  answer?(reply: unknown, hooks: readonly MessageHooks[]): Promise<Metadata> | undefined;
}

const NO_HOOKS: readonly MessageHooks[] = [];
const HOOK_NAMES = ['onRequest', 'onResponse', 'onHeaders'];
const LIKE_A_HOOK = /^on_?(req[uest]*|res[ponse]*|repl(y|ies)|head[ers]*|messages?)$/i;

/** The interceptors around one call. */
export class InterceptorChain<Call> {
  /** False while every interceptor so far has simply returned its `next()`, and so has nothing more to do. */
  hasFollowUp = false;

  readonly #interceptors: readonly Interceptor<Call>[];
  readonly #call: Call;
  readonly #end: ChainEnd;

  constructor(interceptors: readonly Interceptor<Call>[], call: Call, end: ChainEnd) {
    this.#interceptors = interceptors;
    this.#call = call;
    this.#end = end;
  }

  /** Settles as the interceptor's last `next()` did, unless the interceptor throws. */
  async run(index = 0, outerHooks = NO_HOOKS): Promise<Metadata> {
    let rest: Promise<Metadata> | undefined;
    let isPending = false;
    let hasReturned = false;
    const onSettled = (): void => {
      isPending = false;
    };
    const next = (own?: MessageHooks): Promise<Metadata> => {
      if (isPending) throw new Error('An interceptor may call next() only once at a time: await the first');
      // That is how middleware for Express refuses a request.
      const isRefusal = own !== undefined && isError(own);
      if (own !== undefined && !isRefusal) checkHooks(own);
      if (isRefusal || hasReturned) {
        rest = Promise.reject(isRefusal ? own : returnedEarly());
      } else {
        if (rest !== undefined) this.#end.rewind();
        const hooks = own === undefined ? outerHooks : [...outerHooks, own];
        rest = index + 1 < this.#interceptors.length ? this.run(index + 1, hooks) : this.#end.proceed(hooks);
      }
      isPending = true;
      // This also covers an interceptor that leaves a failure unobserved for a while.
      rest.then(onSettled, onSettled);
      return rest;
    };
    try {
      let result = (this.#interceptors[index] as Interceptor<Call>)(this.#call, next);
      if (result !== rest) {
        this.hasFollowUp = true;
        result = await result;
      }
      if (rest === undefined && isError(result)) throw result;
      rest ??= this.#end.answer?.(result, outerHooks);
    } finally {
      hasReturned = true;
    }
    if (rest === undefined) throw returnedEarly();
    return await rest;
  }
}

function returnedEarly(): StatusError {
  return new StatusError(Code.INTERNAL, 'an interceptor returned without calling next()');
}

/** A misspelt hook would never run, and it may be the one that checks permissions. */
function checkHooks(hooks: MessageHooks): void {
  let isStray = typeof hooks !== 'object';
  for (const name in hooks) {
    if (HOOK_NAMES.includes(name)) continue;
    if (LIKE_A_HOOK.test(name))
      throw new TypeError(`There is no hook "${name}": next() takes ${HOOK_NAMES.join(', ')}`);
    isStray = true;
  }
  // Only a warning, since `check().then(next)` passes on whatever the check gave.
  if (!isStray || HOOK_NAMES.some((name) => name in Object(hooks))) return;
  warnOnce('next() takes only hooks, so it ignored its argument and the call went on. To refuse a call, throw.');
}
