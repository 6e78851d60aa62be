import { AsyncLocalStorage, createHook } from 'node:async_hooks';

const TIMERS = new Set(['Timeout', 'Immediate']);
const HANDLES = new Set([
  'TCPWRAP',
  'TCPSERVERWRAP',
  'PIPEWRAP',
  'PIPESERVERWRAP',
  'UDPWRAP',
  'MESSAGEPORT',
  'PROCESSWRAP',
  'FSEVENTWRAP',
  'STATWATCHER',
  'WORKER',
]);
const PRUNE_EVERY = 256;

interface NodeResource {
  readonly _destroyed?: boolean;
  hasRef?(): boolean | undefined;
  ref(): void;
  unref(): void;
}

interface Entry {
  readonly type: string;
  readonly resource: NodeResource;
  readonly isMarked: boolean;
  readonly origin: { stack?: string };
}

/** Sees the timers and handles that this thread makes from now on, whether or not they keep the process alive. */
export class Resources {
  #entries: Entry[] = [];
  #actionsUnderWay = 0;
  readonly #mark = new AsyncLocalStorage<true>();
  // There is no `destroy` hook, because one makes every promise several times slower.
  readonly #hook = createHook({ init: (_id, type, _trigger, resource) => this.#add(type, resource as NodeResource) });

  constructor() {
    // Node opens these on first use, which would look like a leak in a transport that logs.
    void [process.stdout, process.stderr];
    this.#hook.enable();
  }

  /** Whether the running code was started, however indirectly, by `marking`. */
  get isMarking(): boolean {
    return this.#mark.getStore() === true;
  }

  /** Marks what `action` makes, at once or later. */
  async marking<T>(action: () => Promise<T>): Promise<T> {
    this.#actionsUnderWay++;
    try {
      return await this.#mark.run(true, action);
    } finally {
      this.#actionsUnderWay--;
    }
  }

  /** A channel dials outside its caller's context, so a dial counts as the work of any action that is under way. */
  dialling<T>(dial: () => T): T {
    return this.#actionsUnderWay > 0 ? this.#mark.run(true, dial) : dial();
  }

  open(): string[] {
    this.#prune();
    return this.#entries.filter((entry) => !belongsToNode(entry)).map(describe);
  }

  /** The marked resources that keep the process alive. */
  holding(): string[] {
    this.#prune();
    return this.#entries.filter(({ isMarked, resource }) => isMarked && resource.hasRef?.()).map(describe);
  }

  /** The marked sockets and timers. Not ports: a relay in this thread makes its own as part of a dial. */
  marked(): string[] {
    this.#prune();
    return this.#entries.filter(({ isMarked, type }) => isMarked && type !== 'MESSAGEPORT').map(describe);
  }

  stop(): void {
    this.#hook.disable();
    this.#mark.disable();
  }

  #add(type: string, resource: NodeResource): void {
    if (!TIMERS.has(type) && !HANDLES.has(type)) return;
    const origin = {};
    // Immediates are too many to trace.
    if (type !== 'Immediate') Error.captureStackTrace(origin);
    if (this.#entries.length % PRUNE_EVERY === 0) this.#entries = this.#entries.filter((e) => !e.resource._destroyed);
    this.#entries.push({ type, resource, isMarked: this.isMarking, origin });
  }

  #prune(): void {
    this.#entries = this.#entries.filter(isOpen);
  }
}

function isOpen({ type, resource }: Entry): boolean {
  if (TIMERS.has(type)) return !resource._destroyed;
  if (resource.hasRef === undefined) return false;
  if (resource.hasRef()) return true;
  // An unref'd handle and a closed one look alike, but only the first can be ref'd.
  resource.ref();
  const isAlive = resource.hasRef() === true;
  resource.unref();
  return isAlive;
}

function describe({ type, origin }: Entry): string {
  const frames = (origin.stack ?? '').split('\n').slice(3);
  const callers = frames.filter((frame) => !frame.includes('node:')).slice(0, 2);
  return `a ${type}${callers.map((frame) => ` ${frame.trim()}`).join(',')}`;
}

/** Node's `fetch` and its HTTP server's date keep timers for the whole process, which no transport can stop. */
function belongsToNode({ type, origin }: Entry): boolean {
  return type === 'Timeout' && /node:internal\/(?:deps\/undici|http:)/.test(origin.stack ?? '');
}
