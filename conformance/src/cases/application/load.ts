import { Code, createBufferPool } from '@switchyard/core';
import { collect, fails, hang, METHODS, start, started } from '../../harness/application.js';
import { check, same } from '../../harness/expect.js';
import { retainedBytes } from '../../harness/memory.js';
import { KIB, MIB, type Note, note, notes } from '../../harness/notes.js';
import { gate, later } from '../../harness/timing.js';
import type { Case, Trial } from '../../harness/trial.js';

/** A stopped reader must hold its writer back within this many messages of 16 KiB, which is 10 MiB. */
const MAX_UNREAD = 640;

/** Gives numbered messages for as long as they are taken, and counts them. */
class Source implements Iterable<Note> {
  taken = 0;
  #isStopped = false;

  *[Symbol.iterator](): Iterator<Note> {
    while (!this.#isStopped && this.taken <= MAX_UNREAD) yield note(16 * KIB, this.taken++);
  }

  /** Waits until two whole calls go by without a message being taken, and then ends the stream. */
  async stalls(works: () => Promise<void>): Promise<void> {
    for (let before = 0; this.taken === 0 || this.taken > before; ) {
      before = this.taken;
      await works();
      await works();
    }
    check(this.taken <= MAX_UNREAD, 'the writer to be held back within 10 MiB', 'it never was');
    this.#isStopped = true;
  }
}

async function allEchoed(t: Trial, call: (request: Note) => Promise<Note>, count: number, size: number): Promise<void> {
  const calls = Array.from({ length: count }, async (_, tag) => {
    same(await call(note(size, tag)), note(size, tag), `the reply to call ${tag}`);
  });
  await t.wait(`${count} parallel calls to succeed`, Promise.all(calls));
}

export const loadCases: Case[] = [
  {
    name: 'load-stopped-client',
    rule: 'backpressure',
    title: 'A handler that writes to a stopped client stalls while other calls go on, and nothing is lost',
    async run(t) {
      const source = new Source();
      const { client, works } = await start(t, { handlers: { down: () => source } });
      const replies = client.down(note());
      await source.stalls(works);
      same(await t.wait('the call to succeed', collect(replies)), notes(source.taken, 16 * KIB), 'the replies');
    },
  },
  {
    name: 'load-stopped-handler',
    rule: 'backpressure',
    needs: ['clientStreams'],
    title: 'A client that writes to a stopped handler stalls while other calls go on, and nothing is lost',
    async run(t) {
      const source = new Source();
      const received: Note[] = [];
      const { opened, open } = gate();
      const up = async (requests: AsyncIterable<Note>): Promise<Note> => {
        await opened;
        await collect(requests, received);
        return note();
      };
      const { client, works } = await start(t, { handlers: { up } });
      await works();
      const call = later(client.up(source));
      await source.stalls(works);
      open();
      await t.wait('the call to succeed', call);
      same(received, notes(source.taken, 16 * KIB), 'the requests');
    },
  },
  {
    name: 'load-parallel',
    rule: 'messages',
    title: '1,000 parallel calls, against a server that runs 256 at a time, each get their own reply',
    async run(t) {
      const { client } = await start(t, { server: { maxCallsPerConnection: 256 } });
      await allEchoed(t, client.unary, 1000, t.size(64, 300 * KIB));
    },
  },
  {
    name: 'load-one-at-a-time',
    rule: 'calls',
    title: 'With room for one handler, a place that is freed by an end, a cancellation or a deadline goes to the next',
    async run(t) {
      const app = await start(t, { handlers: { unary: hang }, server: { maxCallsPerConnection: 1 } });
      await allEchoed(t, app.client.echo, 10, 16);
      const [running, waiting] = [app.channel.openCall(METHODS.unary), app.channel.openCall(METHODS.unary)];
      for (const call of [running, waiting]) {
        await call.write(note());
        call.halfClose();
      }
      await started(t, app);
      const expiring = later(app.client.unary(note(), { timeoutMs: 10 }));
      const last = app.works();
      waiting.cancel();
      running.cancel();
      await fails(t, expiring, Code.DEADLINE_EXCEEDED);
      await last;
    },
  },
  {
    name: 'load-small-then-large',
    rule: 'isolation',
    title: 'After a long run of small calls, parallel replies of 1 MiB succeed on the same connection',
    async run(t) {
      const large = note(MIB);
      const { client } = await start(t, { handlers: { unary: () => large } });
      for (let round = 0; round < t.size(5, 1000); round++) await allEchoed(t, client.echo, 100, 16);
      const calls = Array.from({ length: t.size(8, 64) }, async () =>
        same(await client.unary(note()), large, 'a reply'),
      );
      await t.wait('the large replies to arrive', Promise.all(calls));
      same(t.monitor.connectionsOf('client').length, 1, 'the number of connections');
    },
  },
  {
    name: 'load-retry-memory',
    rule: 'release',
    needs: ['clientStreams'],
    title: 'A long upload of 1 MiB messages with retries on is not retained',
    async run(t) {
      const retryPolicy = {
        maxAttempts: 3,
        initialBackoff: '0.01s',
        maxBackoff: '0.01s',
        backoffMultiplier: 1,
        retryableStatusCodes: ['UNAVAILABLE'],
      };
      const serviceConfig = JSON.stringify({ methodConfig: [{ name: [{}], retryPolicy }] });
      const bufferPool = createBufferPool({ maxBytes: 4 * MIB });
      let received = 0;
      const up = async (requests: AsyncIterable<Note>): Promise<Note> => {
        for await (const _request of requests) received++;
        return note();
      };
      const options = { handlers: { up }, server: { bufferPool }, channel: { bufferPool, serviceConfig } };
      const call = (await start(t, options)).channel.openCall(METHODS.up);
      const upload = async (count: number): Promise<number> => {
        const total = received + count;
        for (let sent = 0; sent < count; sent++) await t.wait('the write to succeed', call.write(note(MIB)));
        await t.until('the handler to read every request', () => received === total);
        return retainedBytes();
      };
      const before = await upload(2);
      const growth = ((await upload(t.size(16, 200))) - before) / MIB;
      check(growth < 10, 'memory to grow by less than 10 MiB', `it grew by ${growth.toFixed(1)} MiB`);
      call.halfClose();
      await t.wait('the call to succeed', call.read());
    },
  },
];
