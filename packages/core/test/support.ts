import {
  BaseConnection,
  BaseStream,
  type BufferPool,
  type CallHead,
  ChunkBuffer,
  type ClientConnectionEvents,
  type Codec,
  Lease,
  type Limits,
  Metadata,
  type ShutdownReason,
  type Status,
} from '@switchyard/core';

/** Counts its loans, and wipes what comes back so that a stale view shows. */
export class WipingPool implements BufferPool {
  lent = 0;

  acquire(size: number) {
    this.lent++;
    return Buffer.alloc(size + 3, 0xee);
  }

  recycle(bytes: Buffer) {
    this.lent--;
    bytes.fill(0xdd);
  }
}

export function pooled(pool: BufferPool, bytes: Uint8Array) {
  const lease = new Lease(pool, bytes.length + 1);
  lease.bytes.set(bytes, 1);
  return new ChunkBuffer(lease.bytes, 1, bytes.length + 1, lease);
}

export function headFor(path: string, fields: Partial<CallHead> = {}): CallHead {
  const absent = { timeoutMs: undefined, contentSubtype: undefined, compression: undefined };
  return { path, authority: 'test', metadata: new Metadata(), ...absent, ...fields };
}

/** A stream whose peer is the test: it records what it transmits, and the test calls its `receive` methods. */
export class ScriptedStream extends BaseStream {
  readonly sent: [string, unknown?][] = [];
  /** Set to keep output queued until `flush`. */
  isCongested = false;
  disposals = 0;

  flush() {
    this.isCongested = false;
    this.flushed();
  }

  protected override get hasUnsentOutput() {
    return this.isCongested;
  }

  protected transmitHead({ metadata }: CallHead) {
    this.sent.push(['head', [...metadata]]);
  }

  protected transmitHeaders(headers: Metadata) {
    this.sent.push(['headers', [...headers]]);
  }

  protected transmitMessage(message: unknown, codec: Codec) {
    const bytes = this.encode(message, codec);
    this.sent.push(['message', bytes]);
    return bytes.length;
  }

  protected transmitHalfClose() {
    this.sent.push(['half-close']);
  }

  protected transmitStatus({ code, trailers }: Status) {
    trailers?.forEach(() => {});
    this.sent.push(['status', code]);
  }

  protected transmitCancel() {
    this.sent.push(['cancel']);
  }

  protected transmitCredit(credit: number) {
    this.sent.push(['credit', credit]);
  }

  protected dispose() {
    this.disposals++;
  }
}

export class ScriptedConnection extends BaseConnection {
  readonly sent: string[] = [];

  constructor(events?: ClientConnectionEvents) {
    super({ address: 'scripted:peer', localAddress: 'scripted:self', securityLevel: 'none' }, events);
  }

  protected createStream(limits: Limits) {
    return new ScriptedStream(limits);
  }

  protected transmitShutdown({ hint }: ShutdownReason) {
    this.sent.push(hint === undefined ? 'shutdown' : `shutdown ${hint}`);
  }

  protected transmitPing() {
    this.sent.push('ping');
  }

  protected destroy(flush: boolean) {
    this.sent.push(flush ? 'end' : 'reset');
    this.terminated();
  }
}
