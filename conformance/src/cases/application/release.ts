import { getEventListeners } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { Code, createBufferPool, type ObserverEvent } from '@switchyard/core';
import { fails, hang, METHODS, openChannel, serve, start, started } from '../../harness/application.js';
import { check, same } from '../../harness/expect.js';
import { holdsNothing } from '../../harness/holding.js';
import { retainedBytes } from '../../harness/memory.js';
import { KIB, MIB, note, notes } from '../../harness/notes.js';
import type { Case, Trial } from '../../harness/trial.js';

const HOUR_MS = 3_600_000;

function streamsEnd(t: Trial): Promise<void> {
  const { openStreams } = t.monitor;
  const actual = (): string => [...openStreams].map(({ label }) => label).join(', ');
  return t.until('every stream to end while its connection lives', () => openStreams.size === 0, actual);
}

export const releaseCases: Case[] = [
  {
    name: 'release-counters',
    rule: 'calls',
    needs: ['clientStreams'],
    title: 'Observers on both sides count each call, message and byte once',
    async run(t) {
      const seen = { channel: [] as ObserverEvent[], server: [] as ObserverEvent[] };
      const { client, channel } = await start(t, {
        server: { observers: [(event) => seen.server.push(event)] },
        channel: { observers: [(event) => seen.channel.push(event)] },
      });
      await t.wait('the call to succeed', client.up(notes(3, 100)));
      await fails(t, channel.openCall({ ...METHODS.bidi, path: '/a.B/Missing' }).read(), Code.UNIMPLEMENTED);
      await streamsEnd(t);
      for (const events of t.each(seen)) {
        const count = (...types: string[]): number => events.filter(({ type }) => types.includes(type)).length;
        const ends = events.flatMap((event) => (event.type === 'call-end' ? [event] : []));
        same([count('call-start'), count('message-sent', 'message-received')], [2, 4], 'the calls and messages');
        const outcomes = ends.map(({ status, bytesSent, bytesReceived }) => [status.code, bytesSent + bytesReceived]);
        same(outcomes.flat(), [Code.OK, 600, Code.UNIMPLEMENTED, 0], 'the code and the bytes of each call');
      }
    },
  },
  {
    name: 'release-call',
    rule: 'release',
    title: 'However a call ends, its streams and its abort listener are gone',
    async run(t) {
      const { client, channel } = await start(t, { handlers: { unary: hang } });
      const { signal } = new AbortController();
      const options = { signal, timeoutMs: HOUR_MS };
      await t.wait('the call to succeed', client.echo(note(), options));
      await fails(t, client.unary(note(), { signal, timeoutMs: 5 }), Code.DEADLINE_EXCEEDED);
      await fails(t, client.echo(note(), { ...options, maxReceiveMessageBytes: 1 }), Code.RESOURCE_EXHAUSTED);
      const cancelled = channel.openCall(t.subject.clientStreams === false ? METHODS.unary : METHODS.bidi, options);
      await cancelled.write(note(100 * KIB));
      cancelled.cancel();
      await fails(t, cancelled.read(), Code.CANCELLED);
      await streamsEnd(t);
      same(getEventListeners(signal, 'abort').length, 0, 'the number of listeners on the signal');
    },
  },
  {
    name: 'release-unread',
    rule: 'release',
    needs: ['clientStreams'],
    title: 'A handler that returns without reading, and a client that abandons its replies, free both streams',
    async run(t) {
      const { client, works } = await start(t, { handlers: { up: () => note(), down: () => notes(8, 100 * KIB) } });
      same(await t.wait('the upload to succeed', client.up(notes(8, 100 * KIB))), note(), 'the reply');
      const replies = client.down(note());
      await t.wait('the first reply', replies.next());
      await replies.return();
      await streamsEnd(t);
      await works();
    },
  },
  {
    name: 'release-process',
    rule: 'process-exit',
    title: 'After one call with keepalive and a one-hour deadline, a channel that is never closed holds nothing',
    async run(t) {
      const { address } = await serve(t);
      await t.resources.marking(() => {
        const { client } = openChannel(t, address, { channel: { keepalive: { intervalMs: HOUR_MS } } });
        return t.wait('the call to succeed', client.unary(note(), { timeoutMs: HOUR_MS }));
      });
      await holdsNothing(t);
    },
  },
  {
    name: 'release-idle',
    rule: 'release',
    needs: ['clientStreams'],
    title: 'A channel is in use from its first call to its last, and lets go of its connection only after that',
    async run(t) {
      const app = await start(t, { handlers: { bidi: (requests) => requests }, channel: { idleTimeoutMs: 5 } });
      const call = app.channel.openCall(METHODS.bidi);
      await started(t, app);
      await app.works();
      await delay(15);
      same(app.channel.state, 'READY', 'the state of a channel that has a call');
      call.cancel();
      await t.until('both ends to terminate', () => t.monitor.connections.every(({ endedBy }) => endedBy));
      await app.works();
    },
  },
  {
    name: 'release-memory',
    rule: 'release',
    title: 'Many calls on one channel leave memory as it was',
    async run(t) {
      const bufferPool = createBufferPool({ maxBytes: MIB });
      const { client } = await start(t, { server: { bufferPool }, channel: { bufferPool } });
      const callMany = async (rounds: number): Promise<number> => {
        for (let round = 0; round < rounds; round++) {
          await t.wait('the calls to succeed', Promise.all(notes(20, 16 * KIB).map((each) => client.echo(each))));
        }
        return retainedBytes();
      };
      const before = await callMany(3);
      const growth = ((await callMany(t.size(20, 2500))) - before) / MIB;
      check(growth < 5, 'memory to grow by less than 5 MiB', `it grew by ${growth.toFixed(1)} MiB`);
    },
  },
  {
    name: 'release-channels',
    rule: 'release',
    needs: ['connections'],
    title: 'A new channel for each call leaves the server with no more timers and handles than it had',
    async run(t) {
      const { address } = await serve(t);
      const useOnce = async (isGraceful: boolean): Promise<void> => {
        const { channel, works } = openChannel(t, address);
        await works();
        await t.wait('the channel to stop', isGraceful ? channel.shutdown() : channel.close());
        await t.wait('the channel to close again', channel.close());
        await t.until('both ends to terminate', () => t.monitor.connections.every(({ endedBy }) => endedBy));
      };
      await useOnce(true);
      const before = t.resources.open().length;
      for (let round = 0; round < t.size(4, 500); round++) await useOnce(round % 2 === 0);
      const left = (): string => t.resources.open().join('; ');
      await t.until(`at most ${before} timers and handles`, () => t.resources.open().length <= before, left);
    },
  },
];
