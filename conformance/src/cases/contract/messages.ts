import { Code } from '@switchyard/core';
import { DIRECTIONS } from '../../harness/ends.js';
import { check, same } from '../../harness/expect.js';
import { connect, finish } from '../../harness/link.js';
import { CODECS, KIB, MIB, payload, payloads } from '../../harness/notes.js';
import type { Case } from '../../harness/trial.js';

export const messageCases: Case[] = [
  {
    name: 'message-sequence',
    rule: 'messages',
    needs: ['clientStreams'],
    title: 'Runs of messages keep their content, order and boundaries, in both directions at once',
    async run(t) {
      const link = await connect(t);
      for (const codec of t.each(CODECS)) {
        const { client, server } = await link.call({ codec });
        const [requests, replies] = [payloads(20, 16), payloads(20, 33)];
        client.sendAll(requests);
        server.sendAll(replies);
        await finish({ client, server });
        await server.receives(requests);
        await client.receives(replies);
      }
    },
  },
  {
    name: 'message-lockstep',
    rule: 'messages',
    needs: ['clientStreams'],
    title: 'Each message leaves without waiting for another, or for the end of the call',
    async run(t) {
      const { client, server } = await (await connect(t)).call();
      const all = payloads(4);
      for (const [index, bytes] of all.entries()) {
        client.send(bytes);
        await server.receives(all.slice(0, index + 1));
        server.send(bytes);
        await client.receives(all.slice(0, index + 1));
      }
      await finish({ client, server });
    },
  },
  {
    name: 'message-sizes',
    rule: 'messages',
    title: 'Messages around the usual frame and window sizes arrive intact, and small ones do not overtake large ones',
    async run(t) {
      const link = await connect(t);
      const sizes = [1, 127, 16 * KIB - 5, 16 * KIB + 1, 2, 64 * KIB - 1, 65 * KIB + 1, 256 * KIB + 1, 3];
      for (const codec of t.each(CODECS)) {
        for (const direction of t.each(DIRECTIONS)) {
          const [writer, reader] = direction(await link.call({ codec }));
          const all = sizes.map((size, tag) => payload(size, tag));
          writer.sendAll(all);
          await reader.receives(all);
        }
      }
    },
  },
  {
    name: 'message-empty',
    rule: 'messages',
    needs: ['clientStreams'],
    title: 'A message of no bytes is a message: first, last and twice in a row',
    async run(t) {
      const link = await connect(t);
      for (const codec of t.each(CODECS)) {
        const { client, server } = await link.call({ codec });
        const all = [0, 0, 5, 0].map((size) => payload(size));
        client.sendAll(all);
        server.sendAll(all);
        await finish({ client, server });
        await server.receives(all);
        await client.receives(all);
      }
    },
  },
  {
    name: 'message-none',
    rule: 'order',
    title: 'A call with no messages ends OK, and the server sees the half-close',
    async run(t) {
      const call = await (await connect(t)).call({ paused: true });
      await finish(call);
      same([call.client.messages, call.server.messages], [[], []], 'the messages');
    },
  },
  {
    name: 'message-after-half-close',
    rule: 'order',
    title: 'The server can go on replying after the half-close',
    async run(t) {
      const { client, server } = await (await connect(t)).call();
      client.stream.halfClose();
      await server.seesHalfClose();
      const replies = payloads(3, 200 * KIB);
      server.sendAll(replies);
      server.close(Code.OK);
      await client.ends(Code.OK);
      await client.receives(replies);
    },
  },
  {
    name: 'message-largest',
    rule: 'messages',
    title: 'A message of 4 MiB, the default limit, passes in both directions',
    async run(t) {
      await (await connect(t)).barrier(payload(4 * MIB));
    },
  },
  {
    name: 'message-interleaved',
    rule: 'messages',
    needs: ['clientStreams'],
    title: 'Large messages that are written in turn to several streams each reach their own',
    async run(t) {
      const link = await connect(t);
      const calls = [await link.call(), await link.call(), await link.call()];
      const sent = calls.map((_, index) => [0, 1, 2].map((round) => payload(70 * KIB + index, index * 10 + round)));
      for (const round of [0, 1, 2]) {
        for (const [index, { client }] of calls.entries()) client.send(sent[index]?.[round] as Buffer);
      }
      for (const [index, { server }] of calls.entries()) await server.receives(sent[index] as Buffer[]);
    },
  },
  {
    name: 'message-counters',
    rule: 'messages',
    needs: ['clientStreams'],
    title: 'bytesSent and bytesReceived count payloads, without framing',
    async run(t) {
      const link = await connect(t);
      for (const codec of t.each(CODECS)) {
        const { client, server } = await link.call({ codec });
        client.sendAll(payloads(3, 100));
        server.sendAll(payloads(2, 20 * KIB));
        await finish({ client, server });
        same([client.stream.bytesSent, client.stream.bytesReceived], [300, 40 * KIB], 'the client’s counts');
        same([server.stream.bytesSent, server.stream.bytesReceived], [40 * KIB, 300], 'the server’s counts');
      }
    },
  },
  {
    name: 'compress-alternate',
    rule: 'capabilities',
    needs: ['compression', 'clientStreams'],
    title: 'Compressed and plain messages alternate in a call, and the two directions are independent',
    async run(t) {
      const link = await connect(t);
      const zeros = Buffer.alloc(32 * KIB);
      for (const direction of t.each(DIRECTIONS)) {
        const isUpward = direction === DIRECTIONS['client to server'];
        const call = await link.call({ head: { compression: isUpward ? 'gzip' : undefined } });
        const accepted = call.server.head.acceptedCompressions;
        check(accepted?.includes('gzip'), 'gzip among head.acceptedCompressions', `they were ${accepted}`);
        call.server.sendHeaders(undefined, isUpward ? undefined : 'gzip');
        const [writer, reader] = direction(call);
        for (const compress of [true, false, true]) writer.send(zeros, compress);
        reader.send(zeros);
        await finish(call);
        await reader.receives([zeros, zeros, zeros]);
        same(reader.forms, ['compressed', 'bytes', 'compressed'], 'how the messages travelled');
        same(writer.forms, ['bytes'], 'how the answer travelled');
        const { bytesReceived } = reader.stream;
        check(bytesReceived < 2 * zeros.length, 'bytesReceived to count compressed sizes', `it was ${bytesReceived}`);
      }
    },
  },
  {
    name: 'compress-requested',
    rule: 'capabilities',
    needs: ['clientStreams'],
    title: 'Asking for compression never changes a message or its place, whether or not the transport compresses',
    async run(t) {
      const { client, server } = await (await connect(t)).call({ head: { compression: 'gzip' } });
      const all = [Buffer.alloc(300 * KIB), payload(0), payload(20), payload(40 * KIB)];
      server.sendHeaders(undefined, 'gzip');
      for (const bytes of all) client.send(bytes, true);
      client.stream.halfClose();
      await server.seesHalfClose();
      for (const bytes of all) server.send(bytes, true);
      server.close(Code.OK);
      await client.ends(Code.OK);
      await server.receives(all);
      await client.receives(all);
    },
  },
];
