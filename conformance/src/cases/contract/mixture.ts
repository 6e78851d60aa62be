import { setImmediate as nextTurn } from 'node:timers/promises';
import { Code } from '@switchyard/core';
import type { Call } from '../../harness/ends.js';
import { check, same } from '../../harness/expect.js';
import { connect, DRAIN, STOP } from '../../harness/link.js';
import { KIB, payload, plainCodec, richCodec } from '../../harness/notes.js';
import { ALL_MESSAGES, type Case } from '../../harness/trial.js';

const CALLS = 5;
const STEPS = 120;
const SIZES = [0, 4, 4, 100, 100, 3 * KIB, 17 * KIB, 70 * KIB, 270 * KIB];

/** Picks from a list, in a way that depends on the seed alone. */
type Pick = <T>(choices: readonly T[]) => T;

function seeded(seed: number): Pick {
  let state = Math.imul(seed, 0x9e3779b1);
  return <T>(choices: readonly T[]): T => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return choices[(state >>> 16) % choices.length] as T;
  };
}

/** A call that takes random steps, and remembers enough of them to judge its outcome. */
class Wanderer {
  readonly #requests: Buffer[] = [];
  readonly #replies: Buffer[] = [];
  #isHalfClosed = false;
  #isClosed = false;
  #isCancelled = false;

  constructor(
    private readonly call: Call,
    private readonly pick: Pick,
  ) {}

  step(tag: number): void {
    const { client, server } = this.call;
    const { pick } = this;
    const action = pick([...'uuuuddddrrrrrr.']);
    const bytes = (): Buffer => payload(pick(SIZES), tag);
    if (action === 'r') pick([client, server]).stream.request(pick([1, 1, 2, 5]));
    else if (action === '.') pick([this.#halfClose, this.#close, this.#cancel])();
    else if (action === 'u' && !this.#isHalfClosed) client.send(keep(this.#requests, bytes()), pick([false, true]));
    else if (action === 'd' && !this.#isClosed) server.send(keep(this.#replies, bytes()), pick([false, true]));
  }

  /** Without a cancellation every reply arrives, and so does every request if the server waits for them. */
  async finish(): Promise<void> {
    const { client, server } = this.call;
    for (const end of [client, server]) end.stream.request(ALL_MESSAGES);
    this.#halfClose();
    if (!this.#isClosed && !this.#isCancelled) await server.seesHalfClose();
    this.#close();
    const { code } = await client.ends();
    await server.ends();
    check(this.#isCancelled || code === Code.OK, 'the call to end with OK', `its text was ${client.status?.message}`);
    const requestCount = server.isHalfClosed ? Infinity : server.messages.length;
    const replyCount = code === Code.OK ? Infinity : client.messages.length;
    same(server.messages, this.#requests.slice(0, requestCount), 'the requests');
    same(client.messages, this.#replies.slice(0, replyCount), 'the replies');
  }

  readonly #halfClose = (): void => {
    if (!this.#isHalfClosed) this.call.client.stream.halfClose();
    this.#isHalfClosed = true;
  };

  readonly #close = (): void => {
    if (!this.#isClosed) this.call.server.close(Code.OK);
    this.#isClosed = true;
  };

  readonly #cancel = (): void => {
    this.#isCancelled = true;
    this.pick([this.call.client, this.call.server]).stream.cancel(STOP);
  };
}

function keep(sent: Buffer[], bytes: Buffer): Buffer {
  sent.push(bytes);
  return bytes;
}

export const mixtureCases: Case[] = [
  {
    name: 'mixture',
    rule: 'messages',
    needs: ['clientStreams'],
    title: 'Seeded mixtures of writes, demand, ends and cancellations on several streams lose and reorder nothing',
    async run(t) {
      const link = await connect(t);
      const rounds = t.size(3, 300);
      const seeds = Object.fromEntries(Array.from({ length: rounds }, (_, index) => [`seed ${index + 1}`, index + 1]));
      for (const seed of t.each(seeds)) {
        const pick = seeded(seed);
        const wanderers: Wanderer[] = [];
        while (wanderers.length < CALLS) {
          const compression = pick([undefined, undefined, 'gzip']);
          const call = await link.call({ paused: true, codec: pick([plainCodec, richCodec]), head: { compression } });
          if (compression !== undefined) call.server.sendHeaders(undefined, compression);
          wanderers.push(new Wanderer(call, pick));
        }
        if (seed === rounds) link.server.connection.shutdown(DRAIN);
        for (let step = 0; step < STEPS; step++) {
          pick(wanderers).step(step);
          if (pick([true, false, false, false])) await nextTurn();
        }
        for (const wanderer of wanderers) await wanderer.finish();
      }
      await link.server.terminates();
    },
  },
];
