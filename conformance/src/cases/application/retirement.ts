import { setImmediate as nextTurn } from 'node:timers/promises';
import { Code } from '@switchyard/core';
import type { HandlerContext } from '@switchyard/server';
import {
  type Application,
  fails,
  HANGING,
  METHODS,
  openChannel,
  signalled,
  start,
  started,
} from '../../harness/application.js';
import { check, same } from '../../harness/expect.js';
import { DRAIN } from '../../harness/link.js';
import { retainedBytes } from '../../harness/memory.js';
import { carries } from '../../harness/metadata.js';
import { KIB, type Note, note } from '../../harness/notes.js';
import { gate, later, withEnoughTime } from '../../harness/timing.js';
import type { Case, Trial } from '../../harness/trial.js';

function drainNewest(t: Trial): void {
  t.monitor.connectionsOf('server').at(-1)?.shutdown(DRAIN);
}

/** On a slow machine, a new connection can be drained in its turn before the call reaches the server. */
function worksInTime(t: Trial, { client }: Application): Promise<boolean> {
  const isRetired = (error: { code?: Code }): Promise<boolean> | boolean =>
    error.code === Code.UNAVAILABLE ? false : Promise.reject(error);
  return t.wait('the next call to succeed', client.echo(note(), { waitForReady: true }).then(Boolean, isRetired));
}

export const retirementCases: Case[] = [
  {
    name: 'shutdown-server',
    rule: 'drain',
    needs: ['connections'],
    title: 'With an idle client and a running call, the call ends with its trailers and shutdown follows at once',
    async run(t) {
      const { opened, open } = gate();
      const unary = async (request: Note, { trailers }: HandlerContext): Promise<Note> => {
        await opened;
        trailers.set('x-done', '1');
        return request;
      };
      const app = await start(t, { handlers: { unary } });
      const idle = openChannel(t, app.address);
      await idle.works();
      let trailers: HandlerContext['trailers'] | undefined;
      const call = later(app.client.unary(note(300 * KIB), { onTrailers: (received) => (trailers = received) }));
      await started(t, app);
      let isOver = false;
      const shutdown = app.server.shutdown().then(() => (isOver = true));
      await t.until('the idle client to be let go', () => idle.channel.state !== 'READY');
      await fails(t, idle.client.echo(note()), Code.UNAVAILABLE);
      same(isOver, false, 'whether shutdown ended before the call');
      open();
      same(await t.wait('the call to succeed', call), note(300 * KIB), 'the reply');
      carries(trailers, { 'x-done': '1' }, 'the trailers');
      await t.wait('shutdown to end', shutdown);
    },
  },
  {
    name: 'shutdown-forced',
    rule: 'close',
    title: 'Closing a server, or the end of its grace, fails the calls that are open and signals their handlers',
    async run(t) {
      for (const isAtOnce of t.each({ close: true, 'the end of the grace': false })) {
        const app = await start(t, { handlers: HANGING });
        const call = later(app.client.unary(note()));
        const context = await started(t, app);
        await t.wait('the server to stop', isAtOnce ? app.server.close() : app.server.shutdown({ graceMs: 5 }));
        await fails(t, call, Code.UNAVAILABLE);
        await signalled(t, context);
      }
    },
  },
  {
    name: 'shutdown-channel',
    rule: 'drain',
    needs: ['clientStreams'],
    title: 'A channel’s shutdown lets its call finish, and its close cancels the call on both sides',
    async run(t) {
      for (const isGraceful of t.each({ shutdown: true, close: false })) {
        const app = await start(t, { handlers: { bidi: (requests) => requests } });
        const call = app.channel.openCall(METHODS.bidi);
        const context = await started(t, app);
        const stopped = isGraceful ? app.channel.shutdown() : app.channel.close();
        await t.rejection('a new call', app.client.echo(note()));
        call.halfClose();
        if (isGraceful) await t.wait('the open call to succeed', call.read());
        else await Promise.all([fails(t, call.read(), Code.CANCELLED), signalled(t, context)]);
        await t.wait('the channel to stop', stopped);
      }
    },
  },
  {
    name: 'retire-during-call',
    rule: 'drain',
    needs: ['connections'],
    title: 'When a connection is drained during a large call, that call and the next succeed on different connections',
    async run(t) {
      const unary = (request: Note): Note => {
        drainNewest(t);
        return request;
      };
      const { client, works } = await start(t, { handlers: { unary } });
      same(await t.wait('the call to succeed', client.unary(note(300 * KIB))), note(300 * KIB), 'the reply');
      await t.until('the connection to terminate', () => t.monitor.connectionsOf('client')[0]?.endedBy);
      await works();
      same(t.monitor.connectionsOf('client').length, 2, 'the number of connections');
    },
  },
  {
    name: 'retire-repeatedly',
    rule: 'recovery',
    title: 'Round after round of one call and a drained connection all succeed, and leave no connection behind',
    async run(t) {
      const { client } = await start(t);
      for (let round = 0; round < t.size(8, 500); round++) {
        same(await t.wait(`call ${round} to succeed`, client.unary(note(16, round))), note(16, round), 'the reply');
        drainNewest(t);
        if (round % 2 === 0) await nextTurn();
      }
      const open = (): number => t.monitor.connections.filter(({ endedBy, reason }) => reason && !endedBy).length;
      await t.until('every drained connection to terminate', () => open() === 0);
      const retired = t.monitor.forgetTerminated();
      await nextTurn();
      await retainedBytes();
      // The latest few may still be referred to, by a cache or by the suite's own record of events.
      const kept = retired.filter((connection) => connection.deref() !== undefined).length;
      check(kept <= 6, 'terminated connections to be garbage', `${kept} of ${retired.length} ends were still held`);
    },
  },
  {
    name: 'retire-while-starting',
    rule: 'progress',
    title: 'Calls that start as their connection is drained all succeed, and each runs exactly once',
    async run(t) {
      const runs: number[] = [];
      const unary = (request: Note): Note => {
        runs.push(request.payload.readUInt32BE());
        return request;
      };
      const { client, works } = await start(t, { handlers: { unary } });
      await works();
      const calls: Promise<Note>[] = [];
      for (let turn = 0; turn < 12; turn++) {
        if (turn === 2) drainNewest(t);
        for (let i = 0; i < 5; i++) calls.push(later(client.unary(note(16, calls.length))));
        await nextTurn();
      }
      await t.wait('every call to succeed', Promise.all(calls));
      same(
        runs.sort((a, b) => a - b),
        [...calls.keys()],
        'the calls that ran',
      );
    },
  },
  {
    name: 'retire-idle',
    rule: 'drain',
    needs: ['clientStreams'],
    title: 'maxConnectionIdleMs drains a connection only when it has no call, and the next call works',
    async run(t) {
      await withEnoughTime(async (maxConnectionIdleMs) => {
        const first = t.monitor.connectionsOf('server').length;
        const app = await start(t, { handlers: { bidi: (requests) => requests }, server: { maxConnectionIdleMs } });
        const call = app.channel.openCall(METHODS.bidi);
        const outcome = later(call.read());
        await Promise.race([started(t, app), outcome.catch(() => {})]);
        const connection = t.monitor.connectionsOf('server')[first];
        if (connection === undefined || connection.reason !== undefined) return false;
        await new Promise((resolve) => setTimeout(resolve, 2 * maxConnectionIdleMs));
        same(connection.reason, undefined, 'the reason to drain a connection that has a call');
        call.halfClose();
        await t.wait('the call to succeed', outcome);
        await t.until('the idle connection to terminate', () => connection.endedBy);
        return worksInTime(t, app);
      });
    },
  },
  {
    name: 'retire-age',
    rule: 'drain',
    needs: ['clientStreams'],
    title: 'maxConnectionAgeMs lets an open call finish, but after the grace it is UNAVAILABLE',
    async run(t) {
      for (const maxConnectionAgeGraceMs of t.each({ 'no limit to the grace': undefined, 'a short grace': 10 })) {
        await withEnoughTime(async (maxConnectionAgeMs) => {
          const first = t.monitor.connectionsOf('client').length;
          const server = { maxConnectionAgeMs, maxConnectionAgeGraceMs };
          const app = await start(t, { handlers: { bidi: (requests) => requests }, server });
          const call = app.channel.openCall(METHODS.bidi);
          const outcome = later(call.read());
          await t.until('the connection to be drained', () => t.monitor.connectionsOf('client')[first]?.reason);
          if (app.contexts.length === 0) return false;
          if (maxConnectionAgeGraceMs === undefined) {
            if (!(await worksInTime(t, app))) return false;
            await call.write(note());
            same(await t.wait('the old call to go on', outcome), note(), 'the reply');
          } else {
            await fails(t, outcome, Code.UNAVAILABLE);
            await signalled(t, await started(t, app));
          }
          return true;
        });
      }
    },
  },
];
