import { sharedAcrossCopies } from '../platform/copies.js';
import { guarded } from '../util/guarded.js';
import { debugObserver } from './debug-log.js';
import type { Observer, ObserverEvent, OwnerInfo } from './observer.js';

const everything = sharedAcrossCopies('observers.v1', () => {
  const hubs = new Set<WeakRef<ObserverHub>>();
  const finalizer = new FinalizationRegistry<WeakRef<ObserverHub>>((reference) => hubs.delete(reference));
  return { lastId: 0, observers: new Set<Observer>(), hubs, finalizer };
});
/** Taken out now: Jest empties the global object's values after a test file, and a channel may close later. */
const allHubs = everything.hubs;
const NO_OBSERVERS: readonly Observer[] = [];

/** The key under which a channel or server shows who it is in its observers' events. */
export const OWNER: unique symbol = Symbol.for('switchyard.owner.v1');

export function nextId(): number {
  return ++everything.lastId;
}

/**
 * Observes every channel and server in this thread, until the returned function is called. What is
 * already open is announced first: each owner, then its state, listeners and connections.
 */
export function observeAll(observer: Observer): () => void {
  const eachHub = (visit: (hub: ObserverHub) => void): void => {
    for (const hub of [...allHubs].map((reference) => reference.deref())) if (hub) visit(hub);
  };
  everything.observers.add(observer);
  eachHub((hub) => hub.add(observer));
  return () => {
    everything.observers.delete(observer);
    eachHub((hub) => hub.remove(observer));
  };
}

/** The observers of one channel or server. */
export class ObserverHub {
  readonly owner: OwnerInfo;
  /** Undefined while nobody listens, so that `hub.emit?.({ ... })` does not even build the event. */
  emit: Observer | undefined;

  #observers = NO_OBSERVERS;
  readonly #reference = new WeakRef<ObserverHub>(this);
  /** The events that opened what is still open, for observers that come late. */
  readonly #standing = new Map<unknown, ObserverEvent>();

  constructor(kind: OwnerInfo['kind'], target: string, observers: readonly Observer[] = []) {
    this.owner = { id: nextId(), kind, target };
    this.#standing.set(this.owner, { type: 'open', owner: this.owner });
    for (const observer of [...observers, ...everything.observers, ...debugObserver()]) this.add(observer);
    allHubs.add(this.#reference);
    everything.finalizer.register(this, this.#reference);
  }

  add(observer: Observer): void {
    this.#set([...this.#observers, observer]);
    for (const event of this.#standing.values()) guarded('An observer', observer, event);
  }

  remove(observer: Observer): void {
    this.#set(this.#observers.filter((other) => other !== observer));
  }

  /** Emits an event, and replays it to late observers until another is begun or ended under the same `key`. */
  begin(key: unknown, event: ObserverEvent): void {
    this.#standing.set(key, event);
    this.emit?.(event);
  }

  end(key: unknown, event: ObserverEvent): void {
    if (this.#standing.delete(key)) this.emit?.(event);
  }

  close(): void {
    this.end(this.owner, { type: 'close', owner: this.owner });
    allHubs.delete(this.#reference);
  }

  #set(observers: readonly Observer[]): void {
    this.#observers = observers;
    const emit: Observer = (event) => {
      for (const observer of observers) guarded('An observer', observer, event);
    };
    this.emit = observers.length > 0 ? emit : undefined;
  }
}
