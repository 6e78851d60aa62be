import { Code, type Codec, type ReadableBuffer } from '@switchyard/core';
import { DIRECTIONS } from '../../harness/ends.js';
import { check, same, thrownBy } from '../../harness/expect.js';
import { connect, finish, GONE } from '../../harness/link.js';
import { CODECS, KIB, type Note, payload, payloads, plainCodec, richCodec } from '../../harness/notes.js';
import type { Case } from '../../harness/trial.js';

const SIZES = [16, 20 * KIB, 300 * KIB];

function refuse(): never {
  throw new Error('this codec cannot encode');
}

const FAILING_CODECS: Record<string, Codec<Note>> = {
  'encode throws': { ...plainCodec, encode: refuse },
  'encodeInto throws half-way': {
    ...plainCodec,
    encode: refuse,
    encodeInto({ payload }, sink) {
      sink.reserve(payload.length);
      sink.bytes.fill(0xff, sink.offset, sink.offset + payload.length / 2);
      return refuse();
    },
  },
  'encodeInto returns more than it reserved': {
    ...plainCodec,
    encode: refuse,
    encodeInto({ payload }, sink) {
      sink.reserve(payload.length);
      return payload.length + 8;
    },
  },
};

export const ownershipCases: Case[] = [
  {
    name: 'own-capture',
    rule: 'capture',
    title: 'Changing a message after write does not change what arrives, even if it had to queue',
    async run(t) {
      const link = await connect(t);
      for (const codec of t.each(CODECS)) {
        // Whoever sends a reference must not touch it again.
        if (codec.objects && t.provider.capabilities.references) continue;
        for (const direction of t.each(DIRECTIONS)) {
          const [writer, reader] = direction(await link.call({ codec }));
          const sizes = [...SIZES, 16];
          for (const size of sizes) {
            const bytes = payload(size);
            writer.send(bytes);
            bytes.fill(0);
          }
          await reader.receives(sizes.map((size) => payload(size)));
        }
      }
    },
  },
  {
    name: 'own-failed-encode',
    rule: 'capture',
    title: 'A codec that throws makes write throw, sends nothing and leaves the stream usable',
    async run(t) {
      const link = await connect(t);
      for (const codec of t.each(FAILING_CODECS)) {
        for (const direction of t.each(DIRECTIONS)) {
          const call = await link.call();
          const [writer, reader] = direction(call);
          const good = payloads(SIZES.length + 1);
          for (const [index, bytes] of good.entries()) {
            writer.send(bytes);
            const size = SIZES[index];
            if (size) thrownBy(() => writer.stream.write({ payload: payload(size) }, codec, false), 'write');
          }
          await finish(call);
          await reader.receives(good);
        }
      }
    },
  },
  {
    name: 'own-messages-kept',
    rule: 'ownership',
    needs: ['clientStreams'],
    title: 'Decoded messages stay as they are while later traffic reuses the transport’s memory',
    async run(t) {
      const link = await connect(t);
      const { client, server } = await link.call({ codec: plainCodec });
      const all = SIZES.map((size, tag) => payload(size, tag));
      client.sendAll(all);
      server.sendAll(all);
      await finish({ client, server });
      for (const size of [...SIZES, 1200 * KIB]) await link.barrier(Buffer.alloc(size, 0xee));
      await client.receives(all);
      await server.receives(all);
    },
  },
  {
    name: 'own-buffers-held',
    rule: 'ownership',
    needs: ['clientStreams'],
    title: 'Buffers that are held block nothing, and can be read after more traffic and the end of their connection',
    async run(t) {
      const link = await connect(t);
      const { client, server } = await link.call({ codec: plainCodec });
      const held: ReadableBuffer[][] = [];
      const all = SIZES.map((size, tag) => payload(size, tag));
      for (const end of [client, server]) {
        end.buffers = [];
        held.push(end.buffers);
        end.sendAll(all);
      }
      t.defer(() => held.flat().map((buffer) => buffer.release()));
      await finish({ client, server });
      const borrowed = held.map((buffers) => buffers.slice(-1).map((buffer) => buffer.readMessage(plainCodec, true)));
      for (let i = 0; i < t.size(3, 40); i++) await link.barrier(Buffer.alloc(800 * KIB, 0xee));
      link.client.connection.close(GONE);
      await link.client.terminates();
      await link.server.terminates();
      for (const [side, buffers] of held.entries()) {
        const copied = buffers.slice(0, -1).map((buffer) => buffer.readMessage(plainCodec, false));
        const read = [...copied, ...(borrowed[side] ?? [])].map((message) => message.payload);
        same(read, all, 'the content of the held buffers');
      }
    },
  },
  {
    name: 'own-objects',
    rule: 'capabilities',
    needs: ['objects'],
    title: 'Objects cross without being serialized, and are copies unless references are declared',
    async run(t) {
      const link = await connect(t);
      const codec = { ...richCodec, encode: refuse, encodeInto: refuse };
      for (const direction of t.each(DIRECTIONS)) {
        const [writer, reader] = direction(await link.call({ codec }));
        const bytes = payload(16);
        writer.send(bytes);
        await reader.receives([bytes]);
        same(reader.forms, ['object'], 'how the message travelled');
        same(reader.messages[0] === bytes, Boolean(t.provider.capabilities.references), 'whether it is the original');
      }
    },
  },
  {
    name: 'own-mixed-forms',
    rule: 'messages',
    needs: ['clientStreams'],
    title: 'Messages keep their order when some could travel as objects and others cannot',
    async run(t) {
      const { client, server } = await (await connect(t)).call();
      const all = payloads(6);
      for (const [index, bytes] of all.entries()) {
        client.stream.write({ payload: bytes }, index % 2 ? plainCodec : richCodec, false);
      }
      await server.receives(all);
      server.close(Code.OK);
      await client.ends(Code.OK);
      check(server.forms[1] === 'bytes', 'bytes from the bytes-only codec', `the form was ${server.forms[1]}`);
    },
  },
];
