import { Code, Metadata } from '@switchyard/core';
import { type Call, DIRECTIONS } from '../../harness/ends.js';
import { check, same } from '../../harness/expect.js';
import { connect, finish, STOP } from '../../harness/link.js';
import { KIB, payload, payloads } from '../../harness/notes.js';
import { ALL_MESSAGES, type Case } from '../../harness/trial.js';

const STAGES: Record<string, (call: Call) => unknown> = {
  'after the head': () => {},
  'after a request': ({ client, server }) => {
    client.send(payload(4));
    return server.receivesCount(1);
  },
  'after the half-close': ({ client, server }) => {
    client.stream.halfClose();
    return server.seesHalfClose();
  },
  'after a reply': ({ client, server }) => {
    server.send(payload(4));
    return client.receivesCount(1);
  },
};

export const cancellationCases: Case[] = [
  {
    name: 'cancel-at-once',
    rule: 'cancel',
    title: 'A call that is cancelled as it is opened ends, and so does the server’s side if there is one',
    async run(t) {
      const link = await connect(t);
      const client = link.open();
      client.send(payload(4));
      client.stream.cancel(STOP);
      await client.ends(Code.CANCELLED);
      await link.barrier();
      for (const server of link.server.calls.slice(0, -1)) await server.ends(Code.CANCELLED);
    },
  },
  {
    name: 'cancel-each-stage',
    rule: 'cancel',
    needs: ['clientStreams'],
    title: 'Cancelling at any stage ends both sides, and never looks like a half-close',
    async run(t) {
      const link = await connect(t);
      for (const reach of t.each(STAGES)) {
        const { client, server } = await link.call();
        await reach({ client, server });
        const wasHalfClosed = server.isHalfClosed;
        client.stream.cancel(STOP);
        await client.ends(Code.CANCELLED);
        await server.ends(Code.CANCELLED);
        same(server.isHalfClosed, wasHalfClosed, 'whether the server saw a half-close');
      }
    },
  },
  {
    name: 'cancel-reason',
    rule: 'cancel',
    needs: ['clientStreams'],
    title: 'The side that cancels sees its own status, the peer sees CANCELLED, and a second cancel changes nothing',
    async run(t) {
      const link = await connect(t);
      for (const direction of t.each(DIRECTIONS)) {
        for (const reach of t.each(STAGES)) {
          const call = await link.call();
          await reach(call);
          const [canceller, peer] = direction(call);
          canceller.stream.cancel({ code: Code.DATA_LOSS, message: 'mine' });
          canceller.stream.cancel(STOP);
          same((await canceller.ends(Code.DATA_LOSS)).message, 'mine', 'the text');
          await peer.ends(Code.CANCELLED);
        }
      }
    },
  },
  {
    name: 'cancel-in-message',
    rule: 'cancel',
    title: 'Cancelling from inside a delivery stops the messages behind it',
    async run(t) {
      const link = await connect(t);
      for (const direction of t.each(DIRECTIONS)) {
        for (const paused of t.each({ 'as they arrive': false, 'when they have queued': true })) {
          const [writer, reader] = direction(await link.call({ paused }));
          reader.during.message = () => reader.stream.cancel(STOP);
          writer.sendAll(payloads(5));
          await link.barrier();
          reader.stream.request(ALL_MESSAGES);
          await reader.ends(Code.CANCELLED);
          await writer.ends(Code.CANCELLED);
          same(reader.messages.length, 1, 'the number of messages delivered');
        }
      }
    },
  },
  {
    name: 'cancel-in-close',
    rule: 'one-close',
    title: 'Cancelling from inside onClose leaves the status as it is',
    async run(t) {
      const link = await connect(t);
      const call = await link.call();
      for (const end of [call.client, call.server]) end.during.close = () => end.stream.cancel(STOP);
      await finish(call);
      await link.barrier();
    },
  },
  {
    name: 'cancel-unread',
    rule: 'cancel',
    needs: ['clientStreams'],
    title: 'A cancellation does not wait behind unread messages, even those that have a status behind them',
    async run(t) {
      const link = await connect(t);
      const upload = await link.call({ paused: true });
      upload.client.sendAll(payloads(3));
      upload.client.stream.halfClose();
      const download = await link.call({ paused: true });
      download.server.sendAll(payloads(3));
      download.server.close(Code.OK);
      await link.barrier();
      upload.client.stream.cancel(STOP);
      download.client.stream.cancel(STOP);
      await upload.server.ends(Code.CANCELLED);
      await download.client.ends(Code.CANCELLED);
    },
  },
  {
    name: 'cancel-late-calls',
    rule: 'one-close',
    title: 'Every method of a finished stream is harmless, and later calls work',
    async run(t) {
      const link = await connect(t);
      for (const isCancelled of t.each({ 'after OK': false, 'after a cancellation': true })) {
        const { client, server } = await link.call();
        if (isCancelled) client.stream.cancel(STOP);
        else await finish({ client, server });
        await server.ends();
        server.sendHeaders(new Metadata({ 'x-late': '1' }));
        for (const end of [client, server]) {
          end.stream.request(1);
          end.send(payload(4));
        }
        client.stream.halfClose();
        server.close(Code.INTERNAL);
        for (const end of [client, server]) end.stream.cancel(STOP);
        await link.barrier();
      }
    },
  },
  {
    name: 'cancel-crossing',
    rule: 'isolation',
    title: 'Headers, messages and a status that cross a cancellation are dropped, and the connection goes on',
    async run(t) {
      const link = await connect(t);
      for (const round of ['first', 'second']) {
        const { client, server } = await link.call();
        client.stream.cancel(STOP);
        server.sendHeaders(new Metadata({ 'x-crossing': round }));
        server.sendAll([payload(4), payload(100 * KIB)]);
        server.close(Code.OK, '', new Metadata({ 'x-crossing': round }));
        await client.ends(Code.CANCELLED);
        await server.ends();
        await link.barrier();
        same([client.headers, client.messages], [undefined, []], 'what the client received');
      }
    },
  },
  {
    name: 'cancel-blocked',
    rule: 'cancel',
    needs: ['connections'],
    title: 'A stream whose writer is held back can be cancelled from either end',
    async run(t) {
      const link = await connect(t);
      for (const direction of t.each(DIRECTIONS)) {
        for (const isByWriter of t.each({ 'by the writer': true, 'by the reader': false })) {
          const [writer, reader] = direction(await link.call({ paused: true }));
          for (let written = 0; writer.send(payload(256 * KIB)); written++) {
            check(written < 40, 'write to return false', 'it took 10 MiB that nobody reads');
          }
          await link.barrier();
          (isByWriter ? writer : reader).stream.cancel(STOP);
          await writer.ends(Code.CANCELLED);
          // A client is entitled to the messages that came before the server's cancellation.
          reader.stream.request(ALL_MESSAGES);
          await reader.ends(Code.CANCELLED);
        }
      }
    },
  },
];
