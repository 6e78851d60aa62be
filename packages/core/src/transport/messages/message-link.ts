import type { Peer } from '../../contract/connection.js';
import type { Credentials } from '../../values/credentials.js';

/** Carries frames to one peer, in order and without loss for as long as it lasts. It need not report a dead peer. */
export interface MessageLink {
  /**
   * The frame fills an `ArrayBuffer` of its own, which the link may keep or transfer. Throwing ends the connection.
   * So does a promise that rejects, though the next frame does not wait for it.
   */
  send(frame: Uint8Array): void;
  /** Called once, as soon as the link is handed over. The link may reuse a frame's memory when `onFrame` returns. */
  receive(onFrame: (frame: Uint8Array) => void, onClose: (error?: Error) => void): void;
  /** Frees the link without waiting for the peer, whose `onClose` follows. Called once, also after `onClose`. */
  close(): void;
  /** What the link knows of its two ends. */
  readonly peer?: Partial<Peer> | undefined;
}

/** What `dial` is told beside the endpoint. */
export interface MessageDialContext {
  /** Fires if the link is no longer wanted before it is open. Free what has been made so far. */
  readonly signal: AbortSignal;
  /** The name by which the server is known, as `host` or `host:port`. */
  readonly authority: string;
  /** Never `tls()`, unless the transport declares `tls`. */
  readonly credentials: Credentials;
}

export function checkLink(link: MessageLink, subject: string): void {
  const missing = (['send', 'receive', 'close'] as const).find((name) => typeof link?.[name] !== 'function');
  if (missing === undefined) return;
  throw new TypeError(`${subject} a link with send, receive and close, but ${missing} is missing`);
}
