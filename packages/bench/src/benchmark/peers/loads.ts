import { deepStrictEqual } from 'node:assert';
import { randomBytes } from 'node:crypto';
import type { EchoClient, Note } from './library.js';
import { SAMPLE_ORDER } from './sample-order.js';
import type { Load, Tally } from './setup.js';

const TEXT = 'hello';
/** The latest round trips of a run. */
const latencies = new Float64Array(1 << 18);
const payloads = new Map<number, Buffer>();

/** One timed run of a load, in which every reply is checked. */
export class Run {
  readonly #payload: Buffer;
  readonly #isThorough: boolean;
  /** By the clock and not by a timer, which a library that never leaves the microtask queue would hold up. */
  #endsAt = 0;
  #count = 0;
  #timed = 0;

  constructor(
    readonly load: Load,
    isThorough: boolean,
  ) {
    this.#payload = payloads.get(load.payloadBytes) ?? randomBytes(load.payloadBytes);
    payloads.set(load.payloadBytes, this.#payload);
    this.#isThorough = isThorough;
  }

  async measure(clients: readonly EchoClient[], ms: number): Promise<Tally> {
    const start = performance.now();
    this.#endsAt = start + ms;
    const clientOf = (lane: number): Required<EchoClient> => clients[lane % clients.length] as Required<EchoClient>;
    await Promise.all(Array.from({ length: this.load.inFlight }, (_, lane) => this.#lane(clientOf(lane))));
    const elapsed = performance.now() - start;
    const sorted = latencies.subarray(0, this.#timed).sort();
    const percentile = (share: number): number => 1000 * (sorted[Math.floor(sorted.length * share)] ?? 0);
    return { count: this.#count, ms: elapsed, p50Micros: percentile(0.5), p99Micros: percentile(0.99) };
  }

  async #lane(client: Required<EchoClient>): Promise<void> {
    const { shape } = this.load;
    if (shape === 'down') return this.#readStream(client);
    if (shape === 'up') return this.#writeStream(client);
    const conversation = shape === 'ping-pong' ? client.converse() : undefined;
    for (let n = 1, sentAt = performance.now(); sentAt < this.#endsAt; n++) {
      if (conversation !== undefined) this.#check(await conversation.exchange(this.#note(n)), n);
      else if (shape === 'nested') this.#checkOrder(await client.nested({ ...SAMPLE_ORDER, sequence: n }), n);
      else if (client.borrow !== undefined) await client.borrow(this.#note(n), (reply) => this.#check(reply, n));
      else this.#check(await client.unary(this.#note(n)), n);
      const now = performance.now();
      latencies[this.#timed++ % latencies.length] = now - sentAt;
      sentAt = now;
      this.#count++;
    }
    conversation?.end();
  }

  async #readStream(client: Required<EchoClient>): Promise<void> {
    let n = 0;
    for await (const reply of client.down(this.#note(0))) {
      this.#check(reply, n++);
      if (this.#isStreamOver(n)) break;
    }
    this.#count += n;
  }

  async #writeStream(client: Required<EchoClient>): Promise<void> {
    let sent = 0;
    const notes = function* (run: Run): Iterable<Note> {
      while (!run.#isStreamOver(sent)) yield run.#note(sent++);
    };
    const { n } = await client.up(notes(this));
    deepStrictEqual(n, sent);
    this.#count += sent;
  }

  /** Reading the clock for every small message would show in the figures. */
  #isStreamOver(count: number): boolean {
    return (count % 64 === 0 || this.#payload.length > 1024) && performance.now() >= this.#endsAt;
  }

  #note(n: number): Note {
    return { payload: this.#payload, n, text: TEXT };
  }

  #check({ payload, n, text }: Note, expected: number): void {
    const sent = this.#payload;
    const last = sent.length - 1;
    const isRight =
      n === expected &&
      text === TEXT &&
      payload.length === sent.length &&
      (this.#isThorough ? sent.equals(payload) : payload[0] === sent[0] && payload[last] === sent[last]);
    if (!isRight) throw new Error(`Reply ${expected} is not what was sent`);
  }

  #checkOrder(reply: Awaited<ReturnType<Required<EchoClient>['nested']>>, sequence: number): void {
    if (this.#isThorough && sequence === 1) deepStrictEqual(reply, { ...SAMPLE_ORDER, sequence });
    if (reply.sequence !== sequence || reply.lines.length !== SAMPLE_ORDER.lines.length) {
      throw new Error(`Order ${sequence} is not what was sent`);
    }
  }
}
