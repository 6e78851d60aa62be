export type Messages = Iterable<unknown> | AsyncIterable<unknown>;

/** An application's messages, with the means to close whatever they come from. */
export interface MessageIterator {
  next(): IteratorResult<unknown> | PromiseLike<IteratorResult<unknown>>;
  /** A `next` may still be pending. */
  return?(): unknown;
}

interface NodeStream extends AsyncIterable<unknown> {
  on(event: 'error', listener: () => void): unknown;
  destroy(): unknown;
}

function ignore(): void {}

/**
 * An iterator's own `return` is not enough to close a source: a generator that has not started skips its `finally`,
 * and one that waits for a silent stream does not return until the stream speaks.
 */
export function iterateMessages(messages: Messages): MessageIterator {
  if (isNodeStream(messages)) return iterateNodeStream(messages);
  if (isWebStream(messages)) {
    const reader = messages.getReader();
    return { next: () => reader.read() as Promise<IteratorResult<unknown>>, return: () => reader.cancel() };
  }
  const iterator = Symbol.asyncIterator in messages ? messages[Symbol.asyncIterator]() : messages[Symbol.iterator]();
  // Such as the one of `fs.Dir`, which owns something that was opened before it.
  const servesAnother =
    (iterator as unknown) !== messages && Reflect.get(iterator, Symbol.toStringTag) === 'AsyncGenerator';
  return servesAnother ? startingBeforeReturn(iterator) : iterator;
}

function startingBeforeReturn(iterator: MessageIterator): MessageIterator {
  let isStarted = false;
  return {
    next() {
      isStarted = true;
      return iterator.next();
    },
    return() {
      if (!isStarted) Promise.resolve(iterator.next()).catch(ignore);
      return iterator.return?.();
    },
  };
}

function iterateNodeStream(stream: NodeStream): MessageIterator {
  const iterator = stream[Symbol.asyncIterator]();
  // The iterator listens only once it has started, and a file that cannot be opened fails by itself.
  stream.on('error', ignore);
  let isClosed = false;
  const endIfClosed = (error: unknown): IteratorResult<unknown> => {
    if (isClosed) return { done: true, value: undefined };
    throw error;
  };
  return {
    next: () => iterator.next().catch(endIfClosed),
    return() {
      isClosed = true;
      stream.destroy();
    },
  };
}

function isNodeStream(messages: Messages): messages is NodeStream {
  return hasMethod(messages, 'pipe') && hasMethod(messages, 'destroy') && hasMethod(messages, 'on');
}

function isWebStream(messages: Messages): messages is ReadableStream<unknown> {
  return hasMethod(messages, 'getReader') && hasMethod(messages, 'pipeTo');
}

function hasMethod(object: object, name: string): boolean {
  return typeof Reflect.get(object, name) === 'function';
}

export function isIterable(value: unknown): value is Messages {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return false;
  return Symbol.asyncIterator in value || Symbol.iterator in value;
}
