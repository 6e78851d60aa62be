import { Code } from '@switchyard/core';
import {
  fails,
  HANGING,
  METHODS,
  openChannel,
  SHAPES,
  serve,
  signalled,
  start,
  started,
} from '../../harness/application.js';
import { check, same, showStatus } from '../../harness/expect.js';
import { dial, listen, openStream, vacantAddress } from '../../harness/link.js';
import { note } from '../../harness/notes.js';
import { withEnoughTime } from '../../harness/timing.js';
import type { Case } from '../../harness/trial.js';

const HOUR_MS = 3_600_000;

export const deadlineCases: Case[] = [
  {
    name: 'deadline-expires',
    rule: 'deadline',
    title: 'A call of any shape that outlasts its deadline is DEADLINE_EXCEEDED, and its handler is told to stop',
    async run(t) {
      const app = await start(t, { handlers: HANGING });
      await app.works();
      await withEnoughTime(async (timeoutMs) => {
        const calls = [...t.each(SHAPES)].map((shape) => shape(app.client, note(), { timeoutMs }));
        await Promise.all(calls.map((call) => fails(t, call, Code.DEADLINE_EXCEEDED)));
        await app.works();
        const contexts = app.contexts.splice(0);
        for (const context of contexts) await signalled(t, context);
        return contexts.length === calls.length;
      });
    },
  },
  {
    name: 'deadline-past',
    rule: 'deadline',
    title: 'A deadline that has already passed is DEADLINE_EXCEEDED, and the handler never runs',
    async run(t) {
      const app = await start(t, { handlers: HANGING });
      await app.works();
      for (const shape of t.each(SHAPES)) {
        for (const timeoutMs of [0, -1000]) {
          await fails(t, shape(app.client, note(), { timeoutMs }), Code.DEADLINE_EXCEEDED);
        }
      }
      await app.works();
      same(app.contexts.length, 0, 'the number of handlers that ran');
    },
  },
  {
    name: 'deadline-propagates',
    rule: 'deadline',
    needs: ['clientStreams'],
    title: 'Deadlines a minute, 28 hours and 30 days away reach the handler about right, and do not fire early',
    async run(t) {
      const app = await start(t, { handlers: { bidi: (requests) => requests } });
      for (const timeoutMs of t.each({ minute: 60_000, '28 hours': 28 * HOUR_MS, '30 days': 720 * HOUR_MS })) {
        const startedAt = Date.now();
        const call = app.channel.openCall(METHODS.bidi, { timeoutMs });
        const { deadline } = await started(t, app, app.contexts.length + 1);
        const error = Math.abs(Number(deadline) - startedAt - timeoutMs);
        const slack = Date.now() - startedAt + timeoutMs / 1000;
        check(error <= slack, `a deadline ${timeoutMs} ms away`, `it was ${deadline?.toISOString()}`);
        // A timer whose delay has overflowed fires after 1 ms.
        await new Promise((resolve) => setTimeout(resolve, 3));
        call.halfClose();
        await t.wait('the call to succeed', call.read());
      }
    },
  },
  {
    name: 'deadline-on-server',
    rule: 'deadline',
    needs: ['clientStreams'],
    title: 'A server ends a call whose time has run out, though its client never cancels',
    async run(t) {
      const side = dial(t, (await serve(t, { handlers: HANGING })).address);
      await side.becomesReady();
      const status = await openStream(t, side, { head: { path: METHODS.bidi.path, timeoutMs: 10 } }).ends();
      const isRight = status.code === Code.DEADLINE_EXCEEDED || status.code === Code.CANCELLED;
      check(isRight, 'the client to end with DEADLINE_EXCEEDED or CANCELLED', showStatus(status));
    },
  },
  {
    name: 'deadline-race',
    rule: 'deadline',
    title: 'A server’s cancellation that arrives after the deadline reads as DEADLINE_EXCEEDED',
    async run(t) {
      const host = await listen(t);
      const { channel, client } = openChannel(t, host.listener.address);
      await t.wait('the channel to connect', channel.waitForReady());
      await withEnoughTime(async (timeoutMs) => {
        const calls = () => (t.subject.connections === false ? host.pooled : host.accepted[0])?.calls ?? [];
        const index = calls().length;
        const call = fails(t, client.unary(note(), { timeoutMs }), Code.DEADLINE_EXCEEDED);
        const dueAt = performance.now() + timeoutMs;
        await Promise.race([call, t.until('the call to reach the server', () => calls().length > index)]);
        const server = calls()[index];
        const isInTime = server !== undefined && performance.now() < dueAt;
        // The thread is kept busy, so that the cancellation is on its way before the client's timer can fire.
        while (performance.now() <= dueAt + 1) {}
        server?.stream.cancel({ code: Code.CANCELLED, message: 'out of time' });
        await call;
        return isInTime;
      });
    },
  },
  {
    name: 'deadline-queued',
    rule: 'deadline',
    needs: ['connections'],
    title: 'A call whose time runs out while it waits for a connection is DEADLINE_EXCEEDED, and is never sent',
    async run(t) {
      const address = await vacantAddress(t);
      const { client, works } = openChannel(t, address);
      await fails(t, client.unary(note(), { timeoutMs: 10, waitForReady: true }), Code.DEADLINE_EXCEEDED);
      await serve(t, { address });
      await works();
      same(t.monitor.streamCounts.server, 1, 'the number of calls that reached the server');
    },
  },
];
