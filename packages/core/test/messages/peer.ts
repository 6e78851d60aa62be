// A peer that is written from docs/message-protocol.md, and shares no code with the transport.
import { EventEmitter, once } from 'node:events';
import { createChannel, createClient, createRegistry, createServer } from '@switchyard/grpc';
import { createMessageTransport } from '@switchyard/grpc/transport';
import { uint32 } from '../../../../transports/http2/test/fuzz/tools.js';
import { Raw } from '../../../../transports/http2/test/wire/service.js';

export const KIB = 1024;
export const MIB = 1024 * KIB;
const NAMES =
  'HELLO GOODBYE SHUTDOWN PING PONG PROBE RECEIPT CREDIT CANCEL REFUSE ROUTE HEAD HEADERS MESSAGE BEGIN PART HALF_CLOSE STATUS';
export const KINDS = NAMES.split(' ');

const join = (parts) => Buffer.concat(parts.flat(2).map((part) => Buffer.from(part)));
export const header = (kind, id, length) =>
  join([Buffer.of(KINDS.includes(kind) ? KINDS.indexOf(kind) : kind), uint32(id, length)]);
export const record = (kind, id = 0, ...body) => join([header(kind, id, join(body).length), join(body)]);
export const fields = (...values) => values.flatMap((value) => [uint32(Buffer.byteLength(value)), value]);
export const hello = (version = 1) => record('HELLO', version, 'switchyard');
export const route = (slot, method) => record('ROUTE', slot, fields(`/wire.Raw/${method}`, 'localhost', ''));
export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

export const SLOTS = { Unary: 1, Up: 2, Down: 3, Bidi: 4 };
export const greeting = () => join([hello(), Object.entries(SLOTS).map(([method, slot]) => route(slot, method))]);

export function head(id, method, metadata = [], timeoutMs = -1) {
  const prefix = Buffer.alloc(9, SLOTS[method] ?? method);
  prefix.writeDoubleBE(timeoutMs, 1);
  return record('HEAD', id, prefix, fields(...metadata));
}

export const call = (id, method, request) =>
  join([head(id, method), record('MESSAGE', id, request), record('HALF_CLOSE', id)]);

export class Peer extends EventEmitter {
  records = [];
  bytesReceived = 0;
  isClosed = false;
  givesReceipts = true;
  isListening = true;
  #rest = Buffer.of();
  #onFrame;
  #early = [];

  /** What the transport is given. */
  link = {
    send: (frame) => this.#read(frame),
    receive: (onFrame, onClose) => {
      this.#onFrame = onFrame;
      this.hangUp = onClose;
      for (const frame of this.#early.splice(0)) onFrame(frame);
    },
    close: () => {
      this.isClosed = true;
      this.emit('change');
    },
  };

  frame(bytes) {
    if (this.#onFrame === undefined) this.#early.push(Buffer.from(bytes));
    else this.#onFrame(bytes);
  }

  send(...records) {
    this.frame(join(records));
    return this;
  }

  all(kind) {
    return this.records.filter((found) => found.kind === kind);
  }

  async until(isOver) {
    while (!isOver()) await once(this, 'change');
  }

  async next(kind, count = 1) {
    await this.until(() => this.all(kind).length >= count);
    return this.all(kind)[count - 1];
  }

  /** Resolves when all that was sent has been dealt with. */
  settle() {
    const pongs = this.all('PONG').length;
    return this.send(record('PING')).until(() => this.isClosed || this.all('PONG').length > pongs);
  }

  async goodbye() {
    await this.until(() => this.isClosed);
    return String(this.all('GOODBYE')[0]?.body);
  }

  #read(frame) {
    this.bytesReceived += frame.length;
    if (!this.isListening) return;
    let rest = Buffer.concat([this.#rest, frame]);
    while (rest.length >= 9 && rest.length >= 9 + rest.readUInt32BE(5)) {
      const end = 9 + rest.readUInt32BE(5);
      const found = { kind: KINDS[rest[0]], id: rest.readUInt32BE(1), body: rest.subarray(9, end) };
      this.records.push(found);
      if (found.kind === 'PROBE' && this.givesReceipts) this.send(record('RECEIPT', found.id));
      if (found.kind === 'PING') this.send(record('PONG'));
      rest = rest.subarray(end);
    }
    this.#rest = rest;
    this.emit('change');
  }
}

/** A real server, and a way to connect scripted clients to it. */
export async function realServer(handlers = {}, options = {}) {
  let accept: (link) => void;
  const listen = (_, onLink) => {
    accept = onLink;
    return { close() {} };
  };
  const registry = createRegistry([createMessageTransport({ type: 'test', isLocal: true, listen })]);
  const server = createServer({ registry, ...options });
  const idle = (_, { signal }) => once(signal, 'abort').then(() => Buffer.of());
  server.addService(Raw, { unary: (request) => request, up: idle, bidi: (requests) => requests, ...handlers });
  await server.listen('test:server');
  const connect = (about?) => {
    const peer = new Peer();
    accept({ ...peer.link, peer: about });
    return peer;
  };
  return { server, connect };
}

/** A real channel, whose first connection leads to a scripted server. */
export function realClient(options = {}) {
  const peer = new Peer();
  const links = [peer.link];
  const dial = () => links.shift() ?? Promise.reject(new Error('the script is over'));
  const registry = createRegistry([createMessageTransport({ type: 'test', isLocal: true, dial })]);
  const channel = createChannel('test:server', { registry, ...options });
  return { peer, channel, client: createClient(Raw, channel) };
}
