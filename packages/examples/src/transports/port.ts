// `port:name`: gRPC between worker threads, over a MessageChannel for each connection.
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import type * as contract from '@switchyard/grpc/transport';
import { BaseConnection, BaseStream, ChunkBuffer, Code, Metadata, refuseTls } from '@switchyard/grpc/transport';

/** Metadata as it crosses: names and values in turn. */
type Fields = contract.MetadataValue[];
type Frame =
  | { kind: 'ready' | 'ping' | 'pong' }
  | { kind: 'shutdown'; hint: string | undefined }
  | { kind: 'head'; id: number; head: Omit<contract.CallHead, 'metadata'>; fields: Fields }
  | { kind: 'headers'; id: number; fields: Fields }
  | { kind: 'message'; id: number; bytes: Uint8Array }
  | { kind: 'credit'; id: number; credit: number }
  | { kind: 'status'; id: number; code: Code; message: string; fields: Fields }
  | { kind: 'half-close' | 'cancel' | 'refuse'; id: number };

/** Each `transmit` method posts one frame. The base class does demand, ordering, credit and limits. */
class PortStream extends BaseStream {
  constructor(
    private readonly link: PortConnection,
    private readonly id: number,
    limits: contract.Limits,
  ) {
    super(limits);
    link.streams.set(id, this);
  }
  protected transmitHead({ metadata, ...head }: contract.CallHead): void {
    this.link.post({ kind: 'head', id: this.id, head, fields: [...metadata].flat() });
  }
  protected transmitHeaders(headers: Metadata): void {
    this.link.post({ kind: 'headers', id: this.id, fields: [...headers].flat() });
  }
  protected transmitMessage(message: unknown, codec: contract.Codec): number {
    const bytes = this.encode(message, codec);
    const size = bytes.length;
    this.link.post({ kind: 'message', id: this.id, bytes }, [bytes.buffer as ArrayBuffer]);
    return size;
  }
  protected transmitHalfClose(): void {
    this.link.post({ kind: 'half-close', id: this.id });
  }
  protected transmitStatus({ code, message, trailers }: contract.Status): void {
    this.link.post({ kind: 'status', id: this.id, code, message, fields: [...(trailers ?? [])].flat() });
  }
  protected transmitCancel(): void {
    this.link.post({ kind: 'cancel', id: this.id });
  }
  protected transmitCredit(credit: number): void {
    this.link.post({ kind: 'credit', id: this.id, credit });
  }
  protected dispose(): void {
    this.link.streams.delete(this.id);
  }
}

/** Either end of a connection. The base class does the order of events, pings and draining. */
class PortConnection extends BaseConnection {
  readonly streams = new Map<number, PortStream>();
  readonly #port: MessagePort;
  #lastId = 0;

  constructor(port: MessagePort, name: string, side: contract.ClientConnectionEvents | contract.Limits) {
    const address = `port:${name}`;
    super({ address, localAddress: address, securityLevel: 'privacy' }, 'onReady' in side ? side : undefined);
    this.#port = port;
    port.on('message', (frame: Frame) => this.#receive(frame, side as contract.Limits));
    port.on('close', () => {
      this.lose({ code: Code.UNAVAILABLE, message: `nobody is listening on ${address}, or the peer has gone` });
      this.terminated();
    });
  }
  post(frame: Frame, transfer: ArrayBuffer[] = []): void {
    this.#port.postMessage(frame, transfer);
  }
  protected createStream(limits: contract.Limits): PortStream {
    return new PortStream(this, ++this.#lastId, limits);
  }
  protected transmitShutdown({ hint }: contract.ShutdownReason): void {
    this.post({ kind: 'shutdown', hint });
  }
  protected transmitPing(): void {
    this.post({ kind: 'ping' });
  }
  protected destroy(): void {
    this.#port.close(); // What has been posted still arrives first.
  }
  #receive(frame: Frame, limits: contract.Limits): void {
    this.heard();
    const stream = 'id' in frame ? this.streams.get(frame.id) : undefined;
    if (frame.kind === 'ready') this.ready();
    else if (frame.kind === 'ping') this.post({ kind: 'pong' });
    else if (frame.kind === 'pong') this.receivePong();
    else if (frame.kind === 'shutdown') this.receiveShutdown(frame.hint);
    else if (frame.kind === 'head') {
      const head = { ...frame.head, metadata: Metadata.received(frame.fields) };
      if (this.receiveStream(new PortStream(this, frame.id, limits), head)) return;
      this.streams.delete(frame.id);
      this.post({ kind: 'refuse', id: frame.id });
    } else if (frame.kind === 'headers') stream?.receiveHeaders(Metadata.received(frame.fields));
    else if (frame.kind === 'message') stream?.receiveMessage(new ChunkBuffer(frame.bytes));
    else if (frame.kind === 'credit') stream?.receiveCredit(frame.credit);
    else if (frame.kind === 'half-close') stream?.receiveHalfClose();
    else if (frame.kind === 'cancel') stream?.receiveCancel();
    else if (frame.kind === 'refuse') stream?.lose({ code: Code.UNAVAILABLE, message: 'draining' }, 'refused');
    else if (frame.kind === 'status') {
      stream?.receiveStatus({ code: frame.code, message: frame.message, trailers: Metadata.received(frame.fields) });
    }
  }
}

/** What this thread listens on, by name. */
const listeners = new Map<string, (port: MessagePort) => void>();

function answer({ name, port }: { name: string; port: MessagePort }): void {
  const listener = listeners.get(name);
  if (listener === undefined) port.close();
  else listener(port);
}

/** Reaches this thread's listeners, and those of the thread that gave the other end of `door` to this function. */
export function portTransport(door?: MessagePort): contract.TransportProvider {
  door?.on('message', answer).unref();
  return {
    type: 'port',
    capabilities: { bytes: true, ping: true },
    isLocal: () => true,
    validate(name) {
      if (!/^[\w.-]+$/.test(name)) throw new Error('write port:name, with letters, digits, "_", "." and "-"');
    },
    connect({ endpoint: name, credentials }, events) {
      refuseTls(credentials, 'port');
      const { port1, port2: port } = new MessageChannel();
      const connection = new PortConnection(port1, name, events);
      port1.unref();
      if (door === undefined || listeners.has(name)) queueMicrotask(() => answer({ name, port }));
      else door.postMessage({ name, port }, [port]);
      return connection;
    },
    async listen({ endpoint: name, credentials, limits }, accept) {
      refuseTls(credentials, 'port');
      if (listeners.has(name)) throw new Error(`port:${name} is already in use: choose another name`);
      listeners.set(name, (port) => {
        const connection = new PortConnection(port, name, limits);
        connection.post({ kind: 'ready' });
        connection.offer(accept);
      });
      let keepAlive: NodeJS.Timeout | undefined = setInterval(() => {}, 2 ** 30);
      const close = async (): Promise<void> => {
        if (keepAlive !== undefined) listeners.delete(name);
        clearInterval(keepAlive);
        keepAlive = undefined;
      };
      return { address: `port:${name}`, close };
    },
  };
}

export default portTransport();

let addresses = 0;

/** For `switchyard conformance`: fresh addresses, and a relay that lets the suite cut or stall a link. */
export const conformance = {
  address: (): string => `port:test-${++addresses}`,
  async relay(target: string) {
    const name = `relay-${++addresses}`;
    const ports: MessagePort[] = [];
    let isStalled = false;
    const forward = (from: MessagePort, to: MessagePort): void => {
      ports.push(from);
      from.on('message', (frame) => isStalled || to.postMessage(frame)).on('close', () => isStalled || to.close());
    };
    listeners.set(name, (near) => {
      const { port1: far, port2: port } = new MessageChannel();
      forward(near, far);
      forward(far, near);
      answer({ name: target.slice('port:'.length), port });
    });
    return {
      address: `port:${name}`,
      stall(stalled: boolean): void {
        isStalled = stalled;
      },
      cut(): void {
        for (const port of ports.splice(0)) port.close();
      },
      close: (): void => void listeners.delete(name),
    };
  },
};
