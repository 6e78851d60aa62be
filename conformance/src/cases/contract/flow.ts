import { Code } from '@switchyard/core';
import { DIRECTIONS } from '../../harness/ends.js';
import { check, same } from '../../harness/expect.js';
import { connect, finish, STOP } from '../../harness/link.js';
import { CODECS, KIB, MIB, payload, payloads } from '../../harness/notes.js';
import { ALL_MESSAGES, type Case } from '../../harness/trial.js';

export const flowCases: Case[] = [
  {
    name: 'flow-demand',
    rule: 'demand',
    title: 'Asking for n messages delivers exactly n, however many are waiting, and demand adds up',
    async run(t) {
      const link = await connect(t);
      for (const codec of t.each(CODECS)) {
        for (const direction of t.each(DIRECTIONS)) {
          const [writer, reader] = direction(await link.call({ codec, paused: true }));
          const all = payloads(10);
          writer.sendAll(all);
          let total = 0;
          for (const counts of [[], [1], [2, 3], [4]]) {
            for (const count of counts) reader.stream.request(count);
            total += counts.reduce((sum, count) => sum + count, 0);
            await link.barrier();
            await reader.receives(all.slice(0, total));
          }
        }
      }
    },
  },
  {
    name: 'flow-request-in-message',
    rule: 'demand',
    needs: ['clientStreams'],
    title: 'Asking for the next message from inside a delivery keeps the order, and does not recurse',
    async run(t) {
      const link = await connect(t);
      const { client, server } = await link.call({ paused: true });
      const all = payloads(50);
      let isDelivering = false;
      server.during.message = () => {
        check(!isDelivering, 'one delivery to return before the next', 'they were nested');
        isDelivering = true;
        server.stream.request(1);
        isDelivering = false;
      };
      client.sendAll(all);
      await link.barrier();
      server.stream.request(1);
      await server.receives(all);
    },
  },
  {
    name: 'flow-pushback',
    rule: 'backpressure',
    title: 'With a stopped reader, the writer is held back within 10 MiB while other calls go on, and then resumes',
    async run(t) {
      const link = await connect(t);
      for (const direction of t.each(DIRECTIONS)) {
        const [writer, reader] = direction(await link.call({ paused: true }));
        const sent = await writer.fill(link.barrier);
        // A write is accepted even when there is no room.
        sent.push(payload(KIB, sent.length));
        writer.send(sent.at(-1) as Buffer);
        reader.stream.request(ALL_MESSAGES);
        await writer.sees('onWritable', () => !writer.isBlocked);
        await reader.receives(sent);
      }
    },
  },
  {
    name: 'flow-pushback-large',
    rule: 'backpressure',
    title: 'A writer of large messages that obeys write and onWritable keeps going, with any codec',
    async run(t) {
      const link = await connect(t);
      for (const codec of t.each(CODECS)) {
        for (const direction of t.each(DIRECTIONS)) {
          const [writer, reader] = direction(await link.call({ codec }));
          const all = payloads(t.size(4, 40), 300 * KIB);
          for (const bytes of all) if (!writer.send(bytes)) await writer.sees('onWritable', () => !writer.isBlocked);
          await reader.receives(all);
        }
      }
    },
  },
  {
    name: 'flow-half-close-waits',
    rule: 'order',
    needs: ['clientStreams'],
    title: 'A half-close waits behind unread messages, and needs no demand of its own',
    async run(t) {
      const link = await connect(t);
      const { client, server } = await link.call({ paused: true });
      const all = payloads(3);
      client.sendAll(all);
      client.stream.halfClose();
      server.stream.request(2);
      await link.barrier();
      same(server.isHalfClosed, false, 'whether the half-close came while a message was unread');
      server.stream.request(1);
      await server.seesHalfClose();
      await server.receives(all);
    },
  },
  {
    name: 'flow-status-waits',
    rule: 'order',
    title: 'A late reader gets 1 or 10 messages and then the error, and is told meanwhile that writing is pointless',
    async run(t) {
      const link = await connect(t);
      for (const all of t.each({ 'one message': payloads(1), 'ten messages': payloads(10) })) {
        const { client, server } = await link.call({ paused: true });
        server.sendAll(all);
        server.close(Code.ABORTED);
        await link.barrier();
        client.isOpen();
        await client.sees('onWriteClosed', () => client.isWriteClosed);
        client.stream.request(all.length);
        await client.ends(Code.ABORTED);
        await client.receives(all);
      }
    },
  },
  {
    name: 'flow-status-after-backlog',
    rule: 'order',
    title: 'A status that is given while replies are still queued at the server follows all of them',
    async run(t) {
      const link = await connect(t);
      const { client, server } = await link.call({ paused: true });
      const all = payloads(8, 300 * KIB);
      server.sendAll(all);
      server.close(Code.ABORTED);
      await link.barrier();
      client.stream.request(ALL_MESSAGES);
      await client.ends(Code.ABORTED);
      await client.receives(all);
      await server.ends(Code.ABORTED);
    },
  },
  {
    name: 'flow-isolation',
    rule: 'isolation',
    needs: ['clientStreams'],
    title: 'Several calls that nobody reads, in either direction, do not stall another',
    async run(t) {
      const link = await connect(t);
      const bytes = payload(MIB);
      for (let i = 0; i < t.size(3, 32); i++) {
        const { client, server } = await link.call({ paused: true });
        client.send(bytes);
        server.send(bytes);
      }
      await link.barrier(bytes);
    },
  },
  {
    name: 'flow-credit',
    rule: 'isolation',
    needs: ['clientStreams'],
    title: 'After many calls are cancelled with unread data, a large transfer still completes',
    async run(t) {
      const link = await connect(t);
      const bytes = payload(128 * KIB);
      for (let i = 0; i < t.size(16, 400); i++) {
        const { client, server } = await link.call({ paused: true });
        client.send(bytes);
        server.send(bytes);
        if (i % 2 === 0) await link.barrier();
        client.stream.cancel(STOP);
      }
      await link.barrier(payload(MIB));
    },
  },
  {
    name: 'flow-duplex',
    rule: 'backpressure',
    needs: ['clientStreams'],
    title: 'Both sides write far more than a window at once, and neither waits for ever',
    async run(t) {
      const { client, server } = await (await connect(t)).call();
      const all = payloads(t.size(4, 40), 600 * KIB);
      client.sendAll(all);
      server.sendAll(all);
      await finish({ client, server });
      await client.receives(all);
      await server.receives(all);
    },
  },
];
