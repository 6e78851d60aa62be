export type Timeout = ReturnType<typeof setTimeout>;

export const realSetTimeout: typeof setTimeout = setTimeout;
export const realClearTimeout: typeof clearTimeout = clearTimeout;

export function nextTick(callback: () => void): void {
  queueMicrotask(callback);
}

/** Not a timer, which a hidden tab runs once a second at most. */
export function nextTurn(callback: () => void): void {
  if (typeof MessageChannel === 'undefined') {
    realSetTimeout(callback);
    return;
  }
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    callback();
  };
  port2.postMessage(0);
}

/** No timer keeps a page open. */
export function setHoldsProcess(_timeout: Timeout, _holds: boolean): void {}

export function afterUnseenDelay(delayMs: number, callback: () => void): void {
  realSetTimeout(callback, delayMs);
}
