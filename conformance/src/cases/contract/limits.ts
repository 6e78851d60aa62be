import { Code, Metadata, StatusError } from '@switchyard/core';
import { messageOf } from '@switchyard/core/internal';
import { DIRECTIONS } from '../../harness/ends.js';
import { check, same, showStatus, thrownBy } from '../../harness/expect.js';
import { connect, finish } from '../../harness/link.js';
import { carries } from '../../harness/metadata.js';
import { CODECS, KIB, MIB, payload } from '../../harness/notes.js';
import type { Case } from '../../harness/trial.js';

const LIMIT = 200 * KIB;

export const limitCases: Case[] = [
  {
    name: 'limit-receive',
    rule: 'limits',
    title: 'A message at the limit passes, and one a byte over it fails the call, first or later, on either side',
    async run(t) {
      const limits = { maxReceiveMessageBytes: LIMIT };
      const link = await connect(t, { limits });
      for (const codec of t.each(CODECS)) {
        for (const direction of t.each(DIRECTIONS)) {
          for (const allowed of t.each({ first: [], later: [payload(LIMIT)] })) {
            const call = await link.call({ codec, limits });
            const [writer, reader] = direction(call);
            writer.sendAll([...allowed, payload(LIMIT + 1), payload(4)]);
            await call.client.ends(Code.RESOURCE_EXHAUSTED);
            await call.server.ends();
            await reader.receives(allowed);
          }
        }
      }
      await link.barrier();
    },
  },
  {
    name: 'limit-per-stream',
    rule: 'limits',
    title: 'A client’s limits belong to one stream, and may be above the default',
    async run(t) {
      const link = await connect(t);
      const strict = await link.call({ limits: { maxReceiveMessageBytes: 0 } });
      const generous = await link.call({ limits: { maxReceiveMessageBytes: 5 * MIB } });
      const large = payload(4 * MIB + 1);
      strict.server.sendAll([payload(0), payload(1)]);
      generous.server.send(large);
      await strict.client.ends(Code.RESOURCE_EXHAUSTED);
      await strict.client.receives([payload(0)]);
      await generous.client.receives([large]);
    },
  },
  {
    name: 'limit-send',
    rule: 'limits',
    title: 'Writing a message over the send limit throws RESOURCE_EXHAUSTED, sends nothing and leaves the stream open',
    async run(t) {
      const limits = { maxSendMessageBytes: KIB };
      const link = await connect(t, { limits });
      for (const codec of t.each(CODECS)) {
        for (const direction of t.each(DIRECTIONS)) {
          const call = await link.call({ codec, limits });
          const [writer, reader] = direction(call);
          const error = thrownBy(() => writer.send(payload(KIB + 1)), 'write');
          const isRight = error instanceof StatusError && error.code === Code.RESOURCE_EXHAUSTED;
          check(isRight, 'a StatusError with RESOURCE_EXHAUSTED', messageOf(error));
          writer.send(payload(KIB));
          await finish(call);
          await reader.receives([payload(KIB)]);
        }
      }
    },
  },
  {
    name: 'limit-inflate',
    rule: 'limits',
    needs: ['compression'],
    title: 'A message that is small when compressed but over the limit when inflated fails the call',
    async run(t) {
      const limits = { maxReceiveMessageBytes: 16 * KIB };
      const link = await connect(t, { limits });
      for (const direction of t.each(DIRECTIONS)) {
        const call = await link.call({ limits, head: { compression: 'gzip' } });
        call.server.sendHeaders(undefined, 'gzip');
        const [writer, reader] = direction(call);
        writer.send(Buffer.alloc(MIB), true);
        await call.client.ends(Code.RESOURCE_EXHAUSTED);
        await reader.receives([]);
      }
      await link.barrier();
    },
  },
  {
    name: 'limit-metadata',
    rule: 'limits',
    title: 'An 8 KiB binary value in any of the three places fails that call alone, and nothing beside it is delivered',
    async run(t) {
      const link = await connect(t);
      const tooMuch = (): Metadata => new Metadata({ 'x-small': '1', 'x-large-bin': payload(8 * KIB) });
      for (const place of t.each({ request: 'request', headers: 'headers', trailers: 'trailers' })) {
        const call = place === 'request' ? undefined : await link.call();
        const client = call?.client ?? link.open({ head: { metadata: tooMuch() } });
        if (call === undefined && t.subject.clientStreams === false) client.sendOnlyRequest();
        call?.server.sendHeaders(place === 'headers' ? tooMuch() : new Metadata());
        call?.server.close(Code.OK, '', place === 'trailers' ? tooMuch() : undefined);
        const status = await client.ends();
        // A sender that knows its peer's limit may refuse by itself, and HTTP/2 has no code of its own for that.
        const isRight = status.code === Code.RESOURCE_EXHAUSTED || status.code === Code.INTERNAL;
        check(isRight, 'the client to end with RESOURCE_EXHAUSTED or INTERNAL', showStatus(status));
        carries(client.headers, {}, 'the headers');
        carries(status.trailers, {}, 'the trailers');
        await link.barrier();
      }
      same(link.server.calls.filter(({ head }) => head.metadata.has('x-small')).length, 0, 'the calls let through');
    },
  },
  {
    name: 'limit-metadata-raised',
    rule: 'metadata',
    needs: ['connections'],
    title: 'With the limit at 65 KiB, a value of 64 KiB passes in all three places',
    async run(t) {
      const limits = { maxMetadataBytes: 65 * KIB };
      const entries = { 'x-large': payload(48 * KIB).toString('base64') };
      const link = await connect(t, { limits });
      const { client, server } = await link.call({ limits, head: { metadata: new Metadata(entries) } });
      server.sendHeaders(new Metadata(entries));
      server.close(Code.OK, '', new Metadata(entries));
      carries((await client.ends(Code.OK)).trailers, entries, 'the trailers');
      carries(client.headers, entries, 'the headers');
      carries(server.head.metadata, entries, 'the request metadata');
    },
  },
];
