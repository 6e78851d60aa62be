import {
  type Acceptor,
  BaseConnection,
  type CallHead,
  type ClientConnectionEvents,
  Code,
  type Limits,
  type ShutdownReason,
} from '@switchyard/core';
import type { Mailbox } from './mailbox.js';
import type { InprocMode } from './options.js';
import { carry, InprocStream, type StreamLink } from './stream.js';

/** A server that listens on a name. */
export interface Binding {
  readonly accept: Acceptor;
  readonly limits: Limits;
}

/** One end of a connection. The client's end makes both, so its mode holds in both directions. */
export class InprocConnection extends BaseConnection implements StreamLink {
  readonly mode: InprocMode;
  readonly mailbox: Mailbox;
  #other: InprocConnection | undefined;
  #binding: Binding | undefined;

  constructor(address: string, mode: InprocMode, mailbox: Mailbox, events?: ClientConnectionEvents) {
    super({ address, localAddress: address, securityLevel: 'privacy' }, events);
    this.mode = mode;
    this.mailbox = mailbox;
  }

  /** Client side: looks for the server in the next mailbox turn. */
  dial(find: () => Binding | undefined): void {
    this.mailbox.post(() => {
      if (!this.isOpen) return;
      this.#binding = find();
      if (this.#binding === undefined) {
        const message = `nothing listens on ${this.peer.address} in this thread; call server.listen() with it first`;
        this.lose({ code: Code.UNAVAILABLE, message });
        return;
      }
      const server = new InprocConnection(this.peer.address, this.mode, this.mailbox);
      server.#other = this;
      this.#other = server;
      server.offer(this.#binding.accept);
      this.ready();
    });
  }

  openPeer(client: InprocStream, head: CallHead): InprocStream {
    const server = this.#other as InprocConnection;
    const stream = new InprocStream((this.#binding as Binding).limits, server, client);
    const sent = this.mode === 'serialize' ? { ...head, metadata: carry(head.metadata, this.mode) } : head;
    this.mailbox.post(() => {
      if (server.receiveStream(stream, sent)) return;
      const status = { code: Code.UNAVAILABLE, message: 'the server is closing the connection' };
      stream.abort(status);
      client.receiveStatus(status, 'refused');
    });
    return stream;
  }

  protected createStream(limits: Limits): InprocStream {
    return new InprocStream(limits, this);
  }

  protected transmitShutdown({ hint }: ShutdownReason): void {
    this.#tell((other) => other.receiveShutdown(hint));
  }

  protected transmitPing(): void {
    this.#tell((other) => other.#tell(() => this.receivePong()));
  }

  protected destroy(): void {
    this.#tell((other) => other.lose({ code: Code.UNAVAILABLE, message: 'the peer closed the connection' }));
    this.terminated();
  }

  #tell(deliver: (other: InprocConnection) => void): void {
    const other = this.#other;
    if (other === undefined) return;
    this.mailbox.post(() => {
      other.heard();
      deliver(other);
    });
  }
}
