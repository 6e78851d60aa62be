import { HpackDecoder } from '../../src/h2/hpack/decoder.js';
import {
  ACK,
  EMPTY,
  END_HEADERS,
  END_STREAM,
  ERRORS,
  frame,
  MAX_31_BITS,
  MAX_FRAME,
  PADDED,
  PREFACE,
  pieces,
  ping,
  SETTINGS,
  settings,
  TYPES,
  windowUpdate,
} from './frames.js';

const DEFAULT_WINDOW = 65535;
const SETTINGS_ACK = frame('SETTINGS', ACK, 0);

const matches = (received, pattern) => Object.entries(pattern).every(([key, value]) => received[key] === value);

/** One end of a raw socket. It records every frame, and sends nothing unasked but acknowledgements. */
export class ScriptedPeer {
  frames = [];
  /** What the other side has asked for. */
  settings = {};
  acksPings = true;
  isClosed = false;

  #decoder = new HpackDecoder();
  #input = EMPTY;
  #prefaceLeft = 0;
  #openBlock;
  #untaken = [];
  #waiters = [];
  /** Window updates less the DATA that `sendData` has sent, by stream. */
  #credit = new Map();
  #unackedSettings = 0;
  /** The acknowledgements that must wait for the greeting. */
  #heldAcks = [];

  constructor(socket, role) {
    this.socket = socket;
    this.role = role;
    if (role === 'server') this.#prefaceLeft = PREFACE.length;
    this.closed = new Promise((resolve) => socket.once('close', resolve));
    socket.setNoDelay?.(true);
    socket.on('data', (chunk) => this.#read(chunk));
    socket.on('error', () => {});
    socket.on('close', () => {
      this.isClosed = true;
      this.#wake();
    });
  }

  /** Shakes hands. Unless a window is given, flow control is opened wide. */
  greet(values = {}) {
    if (this.role === 'client') this.send(PREFACE);
    this.sendSettings({ window: MAX_31_BITS, ...values });
    if (values.window === undefined) this.send(windowUpdate(0, MAX_31_BITS - DEFAULT_WINDOW));
    this.send(...this.#heldAcks);
    this.#heldAcks = undefined;
    return this;
  }

  send(...parts) {
    this.socket.write(Buffer.concat(parts));
  }

  sendSettings(values) {
    this.#unackedSettings++;
    this.send(settings(values));
  }

  /** The room that flow control leaves on a stream, or with 0 on the connection. */
  window(id) {
    return (id === 0 ? DEFAULT_WINDOW : (this.settings.window ?? DEFAULT_WINDOW)) + (this.#credit.get(id) ?? 0);
  }

  /** Sends DATA within the windows, waiting for them to open. */
  async sendData(id, bytes, { frameSize = MAX_FRAME, padding } = {}) {
    const overhead = padding === undefined ? 0 : padding + 1;
    const pad = Buffer.alloc(padding ?? 0);
    const batch = [];
    for (const piece of pieces(bytes, frameSize)) {
      const cost = piece.length + overhead;
      const fits = () => Math.min(this.window(0), this.window(id)) >= cost;
      if (!fits()) {
        this.send(Buffer.concat(batch.splice(0)));
        await this.until(fits, `a window on stream ${id}`);
      }
      this.#addCredit(0, -cost);
      this.#addCredit(id, -cost);
      batch.push(overhead ? frame('DATA', PADDED, id, Buffer.of(padding), piece, pad) : frame('DATA', 0, id, piece));
    }
    this.send(Buffer.concat(batch));
  }

  /** Resolves with the first truthy result of `check`, and rejects if the socket closes first. */
  async until(check, what = 'the expected frames') {
    for (;;) {
      const result = check();
      if (result) return result;
      if (this.isClosed) {
        const recent = this.frames.slice(-6).map(({ payload, ...rest }) => JSON.stringify(rest));
        throw new Error(`The socket closed before ${what}, after:\n${recent.join('\n')}`);
      }
      await new Promise((resolve) => this.#waiters.push(resolve));
    }
  }

  /** The earliest frame of this kind that no other `next` has taken. */
  next(type, pattern = {}) {
    const take = () => {
      const index = this.#untaken.findIndex((received) => received.type === type && matches(received, pattern));
      return index >= 0 && this.#untaken.splice(index, 1)[0];
    };
    return this.until(take, `${type} ${JSON.stringify(pattern)}`);
  }

  all(type, pattern = {}) {
    return this.frames.filter((received) => received.type === type && matches(received, pattern));
  }

  /** Two round trips, after which whatever earlier frames have caused has arrived. Pings would be policed. */
  async settle() {
    for (let trip = 0; trip < 2; trip++) {
      this.sendSettings({});
      await this.until(() => this.#unackedSettings <= 0, 'a SETTINGS acknowledgement');
    }
  }

  bytesOn(id) {
    return Buffer.concat(this.all('DATA', { id }).map(({ payload }) => payload));
  }

  /** Waits for the other side to end or reset a stream, and sums up what it sent there. */
  async outcome(id) {
    const isLast = (received) => received.id === id && (received.endsStream || received.type === 'RST_STREAM');
    const last = await this.until(() => this.frames.find(isLast), `the end of stream ${id}`);
    const blocks = this.all('HEADERS', { id }).map(({ fields }) => fields);
    const messages = splitMessages(this.bytesOn(id));
    const status = blocks.at(-1)?.['grpc-status'];
    return {
      blocks,
      messages,
      texts: messages.map(({ body }) => String(body)),
      status: status === undefined ? undefined : Number(status),
      statusText: blocks.at(-1)?.['grpc-message'],
      httpStatus: blocks[0]?.[':status'],
      reset: last.code,
    };
  }

  #addCredit(id, amount) {
    this.#credit.set(id, (this.#credit.get(id) ?? 0) + amount);
  }

  #wake() {
    for (const wake of this.#waiters.splice(0)) wake();
  }

  #read(chunk) {
    const skipped = Math.min(this.#prefaceLeft, chunk.length);
    this.#prefaceLeft -= skipped;
    let input = Buffer.concat([this.#input, chunk.subarray(skipped)]);
    while (input.length >= 9 && input.length >= 9 + input.readUIntBE(0, 3)) {
      const end = 9 + input.readUIntBE(0, 3);
      this.#receive({
        type: TYPES[input[3]],
        flags: input[4],
        id: input.readUInt32BE(5),
        payload: input.subarray(9, end),
      });
      input = input.subarray(end);
    }
    this.#input = input;
    this.#wake();
  }

  #receive(received) {
    const { type, flags, id, payload } = received;
    if (type === 'HEADERS' || type === 'DATA') received.endsStream = (flags & END_STREAM) !== 0;
    if (type === 'SETTINGS' || type === 'PING') received.isAck = (flags & ACK) !== 0;
    if (type === 'HEADERS' || type === 'CONTINUATION') return this.#receiveFragment(received);
    if (type === 'RST_STREAM') received.code = ERRORS[payload.readUInt32BE(0)];
    if (type === 'WINDOW_UPDATE') this.#addCredit(id, payload.readUInt32BE(0));
    if (type === 'PING' && !received.isAck && this.acksPings) this.send(ping(payload, ACK));
    if (type === 'SETTINGS') this.#receiveSettings(received);
    if (type === 'GOAWAY') {
      received.lastId = payload.readUInt32BE(0);
      received.code = ERRORS[payload.readUInt32BE(4)];
      received.text = payload.toString('utf8', 8);
    }
    this.#record(received);
  }

  #receiveSettings({ isAck, payload }) {
    if (isAck) {
      this.#unackedSettings--;
      return;
    }
    for (let at = 0; at < payload.length; at += 6)
      this.settings[SETTINGS[payload.readUInt16BE(at)]] = payload.readUInt32BE(at + 2);
    if (this.#heldAcks === undefined) this.send(SETTINGS_ACK);
    else this.#heldAcks.push(SETTINGS_ACK);
  }

  #receiveFragment(received) {
    this.#openBlock ??= { ...received, fragments: [], names: [], fields: {} };
    const whole = this.#openBlock;
    whole.fragments.push(received.payload);
    if (!(received.flags & END_HEADERS)) return;
    this.#openBlock = undefined;
    const { fragments, ...result } = whole;
    const payload = Buffer.concat(fragments);
    const add = ({ name, value }) => {
      result.names.push(name);
      result.fields[name] = name in result.fields ? [result.fields[name], value].flat() : value;
    };
    this.#decoder.decode(payload, 0, payload.length, { add });
    this.#record({ ...result, payload, fragmentSizes: fragments.map(({ length }) => length) });
  }

  #record(received) {
    this.frames.push(received);
    this.#untaken.push(received);
  }
}

function splitMessages(bytes) {
  const messages = [];
  for (let at = 0; at + 5 <= bytes.length; at += 5 + bytes.readUInt32BE(at + 1)) {
    messages.push({ flag: bytes[at], body: bytes.subarray(at + 5, at + 5 + bytes.readUInt32BE(at + 1)) });
  }
  return messages;
}
