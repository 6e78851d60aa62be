import { allocate, type Bytes } from '@switchyard/core/internal';
import type { OnSent } from './exchange.js';
import { FramedStream } from './messages/framed-stream.js';

/** Either side of a call over an exchange. Each message gets memory of its own, which counts until it has left. */
export abstract class PassingStream extends FramedStream {
  protected abstract passOn(prefixed: Bytes, onSent: OnSent): void;

  protected makeRoom(size: number): void {
    this.bytes = allocate(size);
    this.offset = 0;
  }

  protected commit(size: number, credit: number): void {
    const holding = this.memoryHolding;
    holding.addUnsent(size);
    this.passOn(this.bytes, (bytes, isWhole) => {
      holding.addUnsent(-bytes);
      if (isWhole) this.receiveCredit(credit);
    });
  }
}
