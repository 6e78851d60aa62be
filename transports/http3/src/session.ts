import type { HeaderLimits } from '@switchyard/protocol';
import { type ControlListener, ControlReader, controlPreface } from './h3/control.js';
import { ConnectionError, ErrorCode } from './h3/errors.js';
import type { Side } from './h3/message-reader.js';
import type { QuicLink } from './quic/link.js';
import { QuicStream } from './quic/stream.js';

/** quiche remembers the ID of every stream that has ended, so a connection is retired after a million. */
export const LAST_REQUEST_ID = 4 * 1_000_000;

/** What both sides of an HTTP/3 connection have beside their requests: the control streams and the peer's settings. */
export class Session {
  readonly link: QuicLink;
  /** The largest block of headers that this side reads. */
  readonly maxHeaderBytes: number;
  headerLimits: HeaderLimits = { peerBytes: Number.POSITIVE_INFINITY, ownBytes: Number.POSITIVE_INFINITY };

  readonly #reader: ControlReader;
  readonly #control: QuicStream;

  constructor(side: Side, link: QuicLink, maxHeaderBytes: number, listener: Partial<ControlListener>) {
    this.link = link;
    this.maxHeaderBytes = maxHeaderBytes;
    this.#reader = new ControlReader(side, {
      ...listener,
      onSettings: (peerBytes) => {
        this.headerLimits = { ...this.headerLimits, peerBytes };
        listener.onSettings?.(peerBytes);
      },
    });
    const onStopped = (): void =>
      link.fail(new ConnectionError(ErrorCode.H3_CLOSED_CRITICAL_STREAM, 'the peer has stopped the control stream'));
    this.#control = new QuicStream(link, { onBytes() {}, onFinished() {}, onReset() {}, onStopped });
    this.#control.open(side === 'client' ? 2 : 3, () => controlPreface(maxHeaderBytes));
  }

  send(frames: Buffer): void {
    this.#control.write(frames);
  }

  adoptOneWayStream(id: number): QuicStream {
    const { push, end } = this.#reader.openStream();
    const onBytes = (bytes: Buffer, size: number): void => push(bytes.subarray(0, size));
    return new QuicStream(this.link, { onBytes, onFinished: end, onReset: end }).adopt(id);
  }
}
