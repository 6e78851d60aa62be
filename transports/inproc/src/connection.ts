import {
  type Acceptor,
  BaseConnection,
  type CallHead,
  type ClientConnectionEvents,
  Code,
  type Limits,
  type ShutdownReason,
} from '@switchyard/core';
import type { MemoryAccount } from '@switchyard/core/internal';
import { Mailbox } from './mailbox.js';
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

  constructor(address: string, mode: InprocMode, events?: ClientConnectionEvents, mailbox?: Mailbox) {
    super({ address, localAddress: address, securityLevel: 'privacy' }, events);
    this.mode = mode;
    this.mailbox = mailbox ?? new Mailbox(() => this.#noteTraffic());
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
      const server = new InprocConnection(this.peer.address, this.mode, undefined, this.mailbox);
      server.#other = this;
      this.#other = server;
      server.offer(this.#binding.accept);
      // Behind the notice of a server that turns the connection away, so that no call is sent on it.
      this.mailbox.post(() => this.ready());
    });
  }

  openPeer(client: InprocStream, head: CallHead): InprocStream {
    const server = this.#other as InprocConnection;
    const stream = new InprocStream((this.#binding as Binding).limits, server, client);
    const sent = this.mode === 'serialize' ? { ...head, metadata: carry(head.metadata, this.mode) } : head;
    this.mailbox.post(() => {
      if (server.receiveStream(stream, sent)) return;
      // Only a server that was closed at once gets here. The stream has said `accepted`, so it is not `'refused'`.
      const status = { code: Code.UNAVAILABLE, message: 'the server closed the connection' };
      stream.abort(status);
      client.receiveStatus(status);
    });
    return stream;
  }

  protected override onAccountOpened(account: MemoryAccount): void {
    account.isSameThread = true;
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
    if (other !== undefined) this.mailbox.post(() => deliver(other));
  }

  /** Both ends share a thread, so traffic in either direction shows that both are alive. */
  #noteTraffic(): void {
    this.heard();
    if (this.#other !== undefined) this.#other.lastHeardAt = this.lastHeardAt;
  }
}
