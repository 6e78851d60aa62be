import { X509Certificate } from 'node:crypto';
import type { Socket } from 'node:dgram';
import type { Peer } from '@switchyard/core';
import { formatHostPort, type HostPort, messageOf, nextTurn, Timer, type TlsTerms } from '@switchyard/core/toolkit';
import { ConnectionError, ErrorCode, errorName } from '../h3/errors.js';
import type { Side } from '../h3/message-reader.js';
import { BAD_CERTIFICATE, describeEnding } from './endings.js';
import type { QuicheConnection } from './library.js';
import { sendDatagram } from './socket.js';
import type { QuicStream, StreamHost } from './stream.js';

export interface LinkOptions {
  readonly side: Side;
  readonly quiche: QuicheConnection;
  /** A client's is connected. */
  readonly socket: Socket;
  readonly local: HostPort;
  readonly remote: HostPort;
  readonly terms: TlsTerms;
  readonly idleTimeoutMs: number;
  /** The link has finished with the socket. */
  release(): void;
}

export interface LinkListener {
  /** The handshake is over, and the peer has passed every check. */
  onSecure(peer: Peer): void;
  /** The peer has opened a stream. */
  onStream(id: number): QuicStream;
  /** Packets have arrived, and their streams have been read. */
  onHeard(): void;
  /** The link has failed, or the peer has closed it. */
  onLost(problem: string): void;
  /** Nothing is left of the link. */
  onClosed(): void;
}

/** quiche holds even its last packet back while the congestion window is full. */
const CLOSE_MS = 1000;
/** How long `closeWhenDelivered` waits for a silent peer, and how many times as long for one that talks. */
const DELIVERY_MS = 2000;
const MAX_DELIVERY_WAITS = 5;
const HEARTBEATS_PER_IDLE_TIMEOUT = 4;
const MAX_TURNS_PER_FLUSH = 1024;

/** The kernel tells nobody when a UDP socket closes, so the links of a process that exits say so themselves. */
const liveLinks = new Set<QuicLink>();
const closeLiveLinks = (): void => {
  for (const link of liveLinks) link.close(ErrorCode.H3_NO_ERROR, 'the process is exiting');
};

/** Drives one QUIC connection: its datagrams, timers and streams. Work is done once for each turn of the event loop. */
export class QuicLink implements StreamHost {
  readonly quiche: QuicheConnection;
  readonly streams = new Map<number, QuicStream>();
  readonly writers = new Set<QuicStream>();

  readonly #options: LinkOptions;
  readonly #listener: LinkListener;
  readonly #path: { from: HostPort; to: HostPort };
  #state: 'handshaking' | 'judging' | 'open' | 'closing' | 'closed' = 'handshaking';
  #idleMs: number;
  #isReadDue = false;
  #isFlushDue = false;
  #isTimeoutDue = false;
  #hasNews = false;
  #packets = 0;
  #timer: Timer | undefined;
  #timerAt = Number.POSITIVE_INFINITY;
  #heartbeat: Timer | undefined;
  #deadline: Timer | undefined;
  #isDelivering = false;
  #pongs: (() => void)[] = [];

  constructor(options: LinkOptions, listener: LinkListener) {
    this.quiche = options.quiche;
    this.#options = options;
    this.#listener = listener;
    this.#path = { from: options.remote, to: options.local };
    this.#idleMs = options.idleTimeoutMs;
    if (liveLinks.size === 0) process.on('exit', closeLiveLinks);
    liveLinks.add(this);
    this.wake();
  }

  get remote(): HostPort {
    return this.#options.remote;
  }

  receive(datagram: Buffer): void {
    try {
      this.quiche.recv(datagram, this.#path);
    } catch {
      // quiche has begun to close the connection, and the next turn finds out why.
    }
    this.#packets++;
    this.#hasNews = true;
    this.wake();
  }

  /** Promises settle between the two steps, so a quick reply leaves in the packet that acknowledges its request. */
  wake(): void {
    if (this.#state === 'closed' || this.#isReadDue) return;
    this.#isReadDue = true;
    this.#isFlushDue = true;
    nextTurn(this.#onReadTurn);
    nextTurn(this.#onFlushTurn);
  }

  flushSoon(): void {
    if (!this.#isFlushDue) this.wake();
  }

  /** quiche does not say which packets are acknowledged, so the answer is the first one to come after the PING left. */
  ping(onPong: () => void): void {
    nextTurn(() =>
      nextTurn(() => {
        if (this.#state !== 'open') return;
        this.#guarded(this.#read);
        this.#pongs.push(onPong);
        this.quiche.sendAckEliciting();
        this.#guarded(this.#flush);
      }),
    );
  }

  /** Closes once the peer has acknowledged all that was written, or seems to have gone. */
  closeWhenDelivered(waits = 0): void {
    if (this.#state !== 'open') return;
    const packets = this.#packets;
    this.#isDelivering = true;
    this.#setDeadline(DELIVERY_MS, () => {
      if (this.#packets > packets && waits < MAX_DELIVERY_WAITS) this.closeWhenDelivered(waits + 1);
      else this.close(ErrorCode.H3_NO_ERROR);
    });
    this.wake();
  }

  close(code: number, reason = '', isApp = true): void {
    if (this.#state === 'closing' || this.#state === 'closed') return;
    this.#state = 'closing';
    this.#setDeadline(CLOSE_MS, () => this.destroy());
    this.#guarded(() => {
      this.quiche.close(isApp, code, Buffer.from(reason));
      this.#sendPackets();
    });
    this.wake();
  }

  /** The socket has shown that the peer is gone. */
  lose(problem: string): void {
    if (this.#state === 'open' && this.#options.side === 'client') this.#guarded(() => this.#readStreams(true));
    this.destroy(problem);
  }

  /** Ends the link without a word to the peer. */
  destroy(problem?: string): void {
    if (this.#state === 'closed') return;
    const isNews = this.#state !== 'closing';
    this.#state = 'closed';
    if (isNews && problem !== undefined) this.#listener.onLost(problem);
    for (const timer of [this.#timer, this.#heartbeat, this.#deadline]) timer?.cancel();
    this.streams.clear();
    this.writers.clear();
    liveLinks.delete(this);
    if (liveLinks.size === 0) process.off('exit', closeLiveLinks);
    this.#options.release();
    this.#listener.onClosed();
  }

  /** Closes the link because the peer broke a rule, or this side failed. */
  fail(error: unknown): void {
    const code = error instanceof ConnectionError ? error.code : ErrorCode.H3_INTERNAL_ERROR;
    const problem = `the connection failed with ${errorName(code)}: ${messageOf(error)}`;
    if (this.#state === 'closing' || this.#state === 'closed') {
      this.destroy();
    } else {
      this.close(code, error instanceof ConnectionError ? error.message : '');
      this.#listener.onLost(problem);
    }
  }

  readonly #onReadTurn = (): void => {
    this.#isReadDue = false;
    this.#guarded(this.#read);
  };

  readonly #onFlushTurn = (): void => {
    this.#isFlushDue = false;
    this.#guarded(this.#flush);
  };

  #guarded(work: () => void): void {
    try {
      if (this.#state !== 'closed') work();
    } catch (error) {
      this.fail(error);
    }
  }

  readonly #read = (): void => {
    if (this.#state === 'handshaking' && this.quiche.isEstablished()) this.#judge();
    if (this.#state !== 'open') return;
    this.#readStreams(false);
    if (!this.#hasNews || this.#state !== 'open') return;
    this.#hasNews = false;
    this.#listener.onHeard();
    if (this.#pongs.length > 0) for (const onPong of this.#pongs.splice(0)) onPong();
  };

  #readStreams(isLastChance: boolean): void {
    for (const id of [...this.quiche.readable()].sort((a, b) => a - b)) {
      if (this.#state !== 'open') return;
      (this.streams.get(id) ?? this.#listener.onStream(id)).read(isLastChance);
    }
  }

  readonly #flush = (): void => {
    const { quiche } = this;
    // After the datagrams that were waiting, so that a busy thread does not take them for lost.
    if (this.#isTimeoutDue) quiche.onTimeout();
    this.#isTimeoutDue = false;
    let turns = 0;
    for (const stream of this.writers) {
      if (this.#state !== 'open' || turns === MAX_TURNS_PER_FLUSH) break;
      if (stream.takeTurn()) turns++;
    }
    if (turns === MAX_TURNS_PER_FLUSH) this.wake();
    this.#sendPackets();
    if (quiche.isDraining() || quiche.isClosed()) {
      this.lose(describeEnding(quiche, this.#options.side, this.#idleMs, this.#options.terms.hostName));
      return;
    }
    const timeoutMs = quiche.timeout() ?? Number.POSITIVE_INFINITY;
    this.#armTimer(timeoutMs);
    // With nothing in flight, only the idle timer runs.
    const isDelivered = this.#isDelivering && this.writers.size === 0 && timeoutMs > this.#idleMs / 2;
    if (isDelivered) this.close(ErrorCode.H3_NO_ERROR);
  };

  #sendPackets(): void {
    const { side, socket, remote } = this.#options;
    while (this.#state !== 'closed' && sendDatagram(socket, side === 'server' ? remote : undefined, this.#writePacket));
  }

  readonly #writePacket = (out: Buffer): number => this.quiche.send(out)?.[0] ?? 0;

  /** A timer that comes too early does no harm, so one is only ever brought forward. */
  #armTimer(delayMs: number): void {
    const at = performance.now() + delayMs;
    if (at >= this.#timerAt) return;
    this.#timer?.cancel();
    this.#timerAt = at;
    this.#timer = new Timer(delayMs + 1, this.#onTimer, false, 'real');
  }

  readonly #onTimer = (): void => {
    this.#timerAt = Number.POSITIVE_INFINITY;
    this.#isTimeoutDue = true;
    this.wake();
  };

  #setDeadline(delayMs: number, fire: () => void): void {
    this.#deadline?.cancel();
    this.#deadline = new Timer(delayMs, fire, true, 'real');
  }

  /** Keeps a quiet connection from timing out, and the way through a NAT open. */
  #beat(): void {
    const packets = this.#packets;
    const onBeat = (): void => {
      if (this.#packets === packets) this.#guarded(() => this.quiche.sendAckEliciting());
      this.wake();
      if (this.#state === 'open') this.#beat();
    };
    this.#heartbeat = new Timer(this.#idleMs / HEARTBEATS_PER_IDLE_TIMEOUT, onBeat, false, 'real');
  }

  #judge(): void {
    const { quiche } = this;
    const { terms, local, remote } = this.#options;
    const [leaf] = quiche.peerCertChain() ?? [];
    const certificate = leaf && new X509Certificate(leaf);
    const addressOf = ({ host, port }: HostPort): string => `h3:${formatHostPort(host, port)}`;
    this.#state = 'judging';
    this.#idleMs = Math.min(this.#idleMs, quiche.stats().peerMaxIdleTimeout || this.#idleMs);
    const onAccepted = (): void => {
      if (this.#state !== 'judging') return;
      this.#state = 'open';
      this.#beat();
      const peer = { address: addressOf(remote), localAddress: addressOf(local), certificate };
      this.#guarded(() => this.#listener.onSecure({ ...peer, securityLevel: 'privacy' }));
      this.wake();
    };
    const onRefused = (error: unknown): void => {
      if (this.#state !== 'judging') return;
      this.close(BAD_CERTIFICATE, '', false);
      this.#listener.onLost(`the TLS handshake failed: ${messageOf(error)}`);
    };
    terms.judge(certificate, quiche.serverName() ?? '').then(onAccepted, onRefused);
  }
}
