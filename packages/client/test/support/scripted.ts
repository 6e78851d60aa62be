import { BaseConnection, BaseStream, Code, Metadata } from '@switchyard/core';
import { createRegistry } from '@switchyard/registry';
import { Echo } from './echo.js';

export const DOWN = { code: Code.UNAVAILABLE, message: 'it is down' };

/** The client's end of a call whose server is played by the test. */
class ScriptedStream extends BaseStream {
  sentAt = performance.now();
  notes = [];
  isHalfClosed = false;
  isCancelled = false;
  isDisposed = false;

  reply(note = {}) {
    this.receiveHeaders(new Metadata());
    this.receiveObject(Echo.methods.unary.responseCodec.objects.clone(note), Echo.methods.unary.responseCodec, 1);
    this.receiveStatus({ code: Code.OK, message: '' });
  }

  end(code, trailers, progress) {
    this.receiveStatus({ code, message: 'as scripted', trailers: new Metadata(trailers) }, progress);
  }

  transmitHead(head) {
    this.head = head;
  }

  transmitMessage(message, codec) {
    const bytes = this.encode(message, codec);
    this.notes.push(Echo.methods.unary.requestCodec.decode(bytes));
    return bytes.length;
  }

  transmitHalfClose() {
    this.isHalfClosed = true;
  }

  transmitCancel() {
    this.isCancelled = true;
  }

  transmitCredit() {}

  dispose() {
    this.isDisposed = true;
  }
}

class ScriptedConnection extends BaseConnection {
  dialledAt = performance.now();
  pingedAt = [];
  answersPings = true;

  constructor(address, options, events, network) {
    super({ address, localAddress: address, securityLevel: network.securityLevel }, events);
    Object.assign(this, { address, options, network });
  }

  createStream(limits) {
    const stream = Object.assign(new ScriptedStream(limits), { connection: this });
    this.network.streams.push(stream);
    queueMicrotask(() => this.network.onStream(stream));
    return stream;
  }

  transmitShutdown() {}

  transmitPing() {
    this.pingedAt.push(performance.now());
    if (!this.answersPings) return;
    queueMicrotask(() => {
      this.heard();
      this.receivePong();
    });
  }

  destroy() {
    this.terminated();
  }
}

/** Stand-ins for `tcp:` and `other:` that open no socket: the test decides what each dial and each call meets. */
export function scriptedNetwork({ onDial = (connection) => connection.ready(), onStream = () => {}, ...rest } = {}) {
  const network = { connections: [], streams: [], securityLevel: 'privacy', onDial, onStream, ...rest };
  const provider = (type) => ({
    type,
    capabilities: { bytes: true, ping: type === 'tcp' },
    validate() {},
    connect(options, events) {
      const connection = new ScriptedConnection(`${type}:${options.endpoint}`, options, events, network);
      network.connections.push(connection);
      queueMicrotask(() => network.onDial(connection));
      return connection;
    },
    listen: () => Promise.reject(new Error('a scripted transport only dials')),
  });
  return Object.assign(network, {
    registry: createRegistry([provider('tcp'), provider('other')]),
    dials: () => network.connections.map(({ address, dialledAt }) => [address, dialledAt]),
    dialTimes: () => network.connections.map(({ dialledAt }) => dialledAt),
    sendTimes: () => network.streams.map(({ sentAt }) => sentAt),
    open: () => network.connections.filter(({ isOpen }) => isOpen).map(({ address }) => address),
  });
}
