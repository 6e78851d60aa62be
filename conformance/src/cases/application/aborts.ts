import { Code } from '@switchyard/core';
import {
  collect,
  fails,
  HANGING,
  hang,
  METHODS,
  SHAPES,
  signalled,
  start,
  started,
} from '../../harness/application.js';
import { same } from '../../harness/expect.js';
import { KIB, type Note, note, notes } from '../../harness/notes.js';
import { later } from '../../harness/timing.js';
import type { Case } from '../../harness/trial.js';

export const abortCases: Case[] = [
  {
    name: 'abort-before-start',
    rule: 'cancel',
    title: 'A call that is aborted beforehand, or while it waits for a connection, is CANCELLED and is never sent',
    async run(t) {
      const app = await start(t, { handlers: HANGING });
      await fails(t, app.client.unary(note(), { signal: AbortSignal.abort() }), Code.CANCELLED);
      const controller = new AbortController();
      const queued = app.client.unary(note(), { signal: controller.signal });
      controller.abort();
      await fails(t, queued, Code.CANCELLED);
      await app.works();
      same(t.monitor.streamCounts.server, 1, 'the number of calls that reached the server');
    },
  },
  {
    name: 'abort-running',
    rule: 'cancel',
    title: 'Aborting a call of any shape is CANCELLED, and fires the handler’s signal',
    async run(t) {
      const app = await start(t, { handlers: HANGING });
      for (const shape of t.each(SHAPES)) {
        const controller = new AbortController();
        const call = later(shape(app.client, note(), { signal: controller.signal }));
        const context = await started(t, app, app.contexts.length + 1);
        controller.abort();
        await fails(t, call, Code.CANCELLED);
        await signalled(t, context);
      }
      await app.works();
    },
  },
  {
    name: 'abort-upload',
    rule: 'cancel',
    needs: ['clientStreams'],
    title: 'When an upload is cancelled without a half-close, the handler’s read fails: it never sees a clean end',
    async run(t) {
      const received: Note[] = [];
      let reading: Promise<unknown> | undefined;
      const up = async (requests: AsyncIterable<Note>): Promise<Note> => {
        reading = collect(requests, received);
        await reading;
        return note();
      };
      const call = (await start(t, { handlers: { up } })).channel.openCall(METHODS.up);
      for (const request of notes(3)) await call.write(request);
      await t.until('the handler to read 3 requests', () => received.length === 3);
      call.cancel();
      await fails(t, reading as Promise<unknown>, Code.CANCELLED);
    },
  },
  {
    name: 'abort-leave-loop',
    rule: 'cancel',
    title: 'When the client leaves its loop over an endless stream, the handler is signalled and its finally runs',
    async run(t) {
      let hasEnded = false;
      const app = await start(t, {
        handlers: {
          async *down(request, context) {
            try {
              // Endless to any transport that has backpressure, and harmless to one that has none.
              for (let sent = 0; sent < 5000; sent++) yield note(4 * KIB);
              await hang(request, context);
            } finally {
              hasEnded = true;
            }
          },
        },
      });
      let count = 0;
      for await (const _reply of app.client.down(note())) if (++count === 3) break;
      await signalled(t, await started(t, app));
      await t.until('the handler’s finally to run', () => hasEnded);
      await app.works();
    },
  },
  {
    name: 'abort-in-callback',
    rule: 'one-close',
    title: 'Aborting from inside onHeaders cancels the call, and from inside onTrailers changes nothing',
    async run(t) {
      const { client, works } = await start(t, { handlers: { down: () => notes(5) } });
      for (const callback of t.each({ onHeaders: 'onHeaders', onTrailers: 'onTrailers' })) {
        const controller = new AbortController();
        const call = collect(client.down(note(), { signal: controller.signal, [callback]: () => controller.abort() }));
        if (callback === 'onHeaders') await fails(t, call, Code.CANCELLED);
        else same(await t.wait('the call to succeed', call), notes(5), 'the replies');
      }
      await works();
    },
  },
  {
    name: 'abort-blocked',
    rule: 'cancel',
    needs: ['clientStreams'],
    title: 'Cancelling settles a write that is held back and a read that is waiting',
    async run(t) {
      const app = await start(t, { handlers: { bidi: hang } });
      const call = app.channel.openCall(METHODS.bidi);
      const writeForEver = async (): Promise<unknown> => {
        for (let written = 0; written < 100 && (await call.write(note(256 * KIB))); ) written++;
        return call.read();
      };
      const pending = [later(call.read()), later(writeForEver())];
      const context = await started(t, app);
      await app.works();
      call.cancel();
      for (const step of pending) await fails(t, step, Code.CANCELLED);
      await signalled(t, context);
    },
  },
  {
    name: 'abort-storm',
    rule: 'isolation',
    needs: ['clientStreams'],
    title: 'A long stream survives 1,500 quick cancellations on its connection',
    async run(t) {
      const { channel, client, works } = await start(t, { handlers: { unary: hang } });
      const long = channel.openCall(METHODS.bidi);
      await works();
      const reason = new Error('no longer wanted');
      for (let batch = 0; batch < 15; batch++) {
        // Every other batch has the time to reach its handlers.
        const barrier = batch % 2 === 0 ? works() : undefined;
        const controllers = Array.from({ length: 100 }, () => new AbortController());
        const calls = Promise.allSettled(controllers.map(({ signal }) => client.unary(note(), { signal })));
        await barrier;
        for (const controller of controllers) controller.abort(reason);
        await t.wait('the cancelled calls to end', calls);
      }
      await works();
      await t.wait('the long stream to take a request', long.write(note()));
      same(await t.wait('the long stream to reply', long.read()), note(), 'the reply');
      same(t.monitor.connectionsOf('client').length, 1, 'the number of connections');
    },
  },
];
