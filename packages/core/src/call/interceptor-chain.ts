import type { Metadata } from '../values/metadata.js';
import { Code } from '../values/status.js';
import { StatusError } from '../values/status-error.js';
import type { Interceptor, MessageHooks } from './interceptor.js';

function ignore(): void {}

/** The interceptors around one call. Requests pass their hooks from first to last, and responses from last to first. */
export class InterceptorChain<Call> {
  readonly #interceptors: readonly Interceptor<Call>[];
  readonly #call: Call;
  readonly #proceed: () => Promise<Metadata>;
  readonly #hooks: MessageHooks[] = [];

  /** `proceed` is what the last interceptor's `next` does. */
  constructor(interceptors: readonly Interceptor<Call>[], call: Call, proceed: () => Promise<Metadata>) {
    this.#interceptors = interceptors;
    this.#call = call;
    this.#proceed = proceed;
  }

  get hasHooks(): boolean {
    return this.#hooks.length > 0;
  }

  async run(index = 0): Promise<Metadata> {
    let rest: Promise<Metadata> | undefined;
    const next = (hooks?: MessageHooks): Promise<Metadata> => {
      if (rest !== undefined) throw new Error('An interceptor may call next() only once');
      if (hooks !== undefined) this.#hooks.push(hooks);
      rest = index + 1 < this.#interceptors.length ? this.run(index + 1) : this.#proceed();
      // The interceptor may leave this unobserved for a while; it is awaited below.
      rest.catch(ignore);
      return rest;
    };
    const result = (this.#interceptors[index] as Interceptor<Call>)(this.#call, next);
    if (result !== rest) await result;
    if (rest === undefined) throw new StatusError(Code.INTERNAL, 'an interceptor returned without calling next()');
    return await rest;
  }

  passRequest(request: unknown): unknown {
    let message = request;
    for (const hooks of this.#hooks) message = replacement(hooks.onRequest?.(message), message);
    return message;
  }

  passResponse(response: unknown): unknown {
    let message = response;
    for (let i = this.#hooks.length - 1; i >= 0; i--) {
      message = replacement(this.#hooks[i]?.onResponse?.(message), message);
    }
    return message;
  }

  passHeaders(headers: Metadata): void {
    for (let i = this.#hooks.length - 1; i >= 0; i--) checkSynchronous(this.#hooks[i]?.onHeaders?.(headers));
  }
}

function replacement(result: unknown, message: unknown): unknown {
  checkSynchronous(result);
  return result === undefined ? message : result;
}

function checkSynchronous(result: unknown): void {
  if (!(result instanceof Promise)) return;
  result.catch(ignore);
  throw new TypeError('A hook must not be async: await what it needs before calling next()');
}
