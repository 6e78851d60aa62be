// As much of a NATS client as the nats: plugin needs. It can be closed at any moment, and keeps no process alive.
import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { connect, type Socket } from 'node:net';

const CLOSE_TIMEOUT_MS = 500;
const CRLF = Buffer.from('\r\n');

/** `unheard` says that something was published to a subject that nobody subscribes to. */
type Events = { message: [payload: Buffer, replyTo: string]; unheard: []; pong: []; error: [Error]; close: [] };

export class NatsClient extends EventEmitter<Events> {
  readonly #inbox = `_INBOX.${randomUUID()}`;
  readonly #socket: Socket;
  #input: Buffer = Buffer.of();
  #isClosing = false;

  constructor(server: { host: string; port: number }) {
    super();
    this.#socket = connect(server).setNoDelay().unref();
    this.#socket.on('data', (chunk: Buffer) => this.#read(chunk));
    this.#socket.on('end', () => this.#isClosing || this.#socket.destroy(new Error('the NATS server hung up')));
    this.#socket.on('error', (error) => this.emit('error', error)).on('close', () => this.emit('close'));
    this.#socket.write('CONNECT {"verbose":false,"headers":true,"no_responders":true}\r\n');
    this.#socket.write(`SUB ${this.#inbox} inbox\r\n`);
  }

  /** Answered with `pong`, once the server has dealt with this and all before it. */
  subscribe(subject: string): void {
    this.#socket.write(`SUB ${subject} ${subject}\r\nPING\r\n`);
  }

  /** Replies come to this client's inbox. */
  publish(subject: string, payload: Uint8Array = Buffer.of()): void {
    const line = Buffer.from(`PUB ${subject} ${this.#inbox} ${payload.length}\r\n`);
    if (this.#socket.writable) this.#socket.write(Buffer.concat([line, payload, CRLF]));
  }

  keepProcessAlive(): void {
    this.#socket.ref();
  }

  /** Gives what was published a moment to leave. */
  close(): Promise<void> {
    const socket = this.#socket;
    this.#isClosing = true;
    if (socket.closed) return Promise.resolve();
    socket.end().setTimeout(CLOSE_TIMEOUT_MS, () => socket.destroy());
    return new Promise((resolve) => socket.once('close', () => resolve()));
  }

  #read(chunk: Buffer): void {
    this.#input = Buffer.concat([this.#input, chunk]);
    for (let lineEnd = this.#input.indexOf(CRLF); lineEnd >= 0; lineEnd = this.#input.indexOf(CRLF)) {
      const [verb = '', ...words] = this.#input.toString('latin1', 0, lineEnd).split(' ');
      const end = verb.endsWith('MSG') ? lineEnd + 2 + Number(words.at(-1)) : lineEnd;
      if (end + 2 > this.#input.length) return;
      const payload = this.#input.subarray(lineEnd + 2, end);
      this.#input = this.#input.subarray(end + 2);
      if (verb === 'MSG') this.emit('message', payload, words.length === 4 ? (words[2] as string) : '');
      else if (verb === 'HMSG') this.emit('unheard');
      else if (verb === 'PONG') this.emit('pong');
      else if (verb === 'PING' && this.#socket.writable) this.#socket.write('PONG\r\n');
      else if (verb === '-ERR') this.#socket.destroy(new Error(`the NATS server says ${words.join(' ')}`));
    }
  }
}
