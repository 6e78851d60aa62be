import { Code, Metadata, type MetadataInit, StatusError } from '@switchyard/core';
import { check, same } from '../../harness/expect.js';
import { type ConnectionPair, connect, finish } from '../../harness/link.js';
import { carries } from '../../harness/metadata.js';
import { payload, payloads } from '../../harness/notes.js';
import type { Case } from '../../harness/trial.js';

const DAY_MS = 86_400_000;

/** Sends the same entries in each of the three places, and checks them. */
async function roundTrip(link: ConnectionPair, entries: MetadataInit): Promise<void> {
  const { client, server } = await link.call({ head: { metadata: new Metadata(entries) } });
  server.sendHeaders(new Metadata(entries));
  server.close(Code.OK, '', new Metadata(entries));
  const { trailers } = await client.ends(Code.OK);
  carries(server.head.metadata, entries, 'the request metadata');
  carries(client.headers, entries, 'the headers');
  carries(trailers, entries, 'the trailers');
}

export const metadataCases: Case[] = [
  {
    name: 'head-fields',
    rule: 'head',
    title: 'The path, authority and content subtype arrive before any message, and do not carry over to the next call',
    async run(t) {
      const link = await connect(t);
      const heads = {
        'with a subtype': { path: '/a.b.Service/First', authority: 'one.test:8443', contentSubtype: 'json' },
        'without one': { path: '/a.b.Service/First', authority: 'one.test:8443', contentSubtype: undefined },
        'another name': { path: '/Other/second_1', authority: 'two.test', contentSubtype: undefined },
      };
      for (const head of t.each(heads)) {
        const call = await link.call({ head });
        const { path, authority, contentSubtype } = call.server.head;
        const expected = t.subject.connections === false ? { ...head, authority } : head;
        same({ path, authority, contentSubtype }, expected, 'the head');
        await finish(call);
      }
    },
  },
  {
    name: 'head-timeout',
    rule: 'deadline',
    title: 'Timeouts of a minute, 28 hours and 30 days arrive about right, and none arrives as none',
    async run(t) {
      const link = await connect(t);
      for (const timeoutMs of t.each({ minute: 60_000.5, '28 hours': 28 * 3_600_000, '30 days': 30 * DAY_MS })) {
        const start = performance.now();
        const arrived = (await link.call({ head: { timeoutMs } })).server.head.timeoutMs ?? Number.NaN;
        const slack = timeoutMs / 1000;
        const isClose = arrived <= timeoutMs + slack && arrived >= timeoutMs - slack - (performance.now() - start);
        check(isClose, `a timeout of about ${timeoutMs} ms`, `it was ${arrived}`);
      }
      same((await link.call()).server.head.timeoutMs, undefined, 'the timeout of a call that has none');
    },
  },
  {
    name: 'metadata-three-places',
    rule: 'metadata',
    title: 'Request metadata, headers and trailers stay apart, on success and on failure',
    async run(t) {
      const link = await connect(t);
      for (const code of t.each({ success: Code.OK, failure: Code.NOT_FOUND })) {
        const { client, server } = await link.call({ head: { metadata: new Metadata({ 'x-place': 'request' }) } });
        server.sendHeaders(new Metadata({ 'x-place': 'headers', 'x-early': '1' }));
        server.send(payload(4));
        server.close(code, '', new Metadata({ 'x-place': 'trailers', 'x-late': '2' }));
        const { trailers } = await client.ends(code);
        carries(server.head.metadata, { 'x-place': 'request' }, 'the request metadata');
        carries(client.headers, { 'x-place': 'headers', 'x-early': '1' }, 'the headers');
        carries(trailers, { 'x-place': 'trailers', 'x-late': '2' }, 'the trailers');
      }
    },
  },
  {
    name: 'metadata-headers-first',
    rule: 'order',
    title: 'Headers reach the client before any message exists, and without demand',
    async run(t) {
      const { client, server } = await (await connect(t)).call({ paused: true });
      server.sendHeaders(new Metadata({ 'x-a': '1' }));
      await client.sees('the headers', () => client.headers);
      carries(client.headers, { 'x-a': '1' }, 'the headers');
    },
  },
  {
    name: 'metadata-repeated',
    rule: 'metadata',
    title: 'Repeated values keep their order and their duplicates',
    async run(t) {
      await roundTrip(await connect(t), { 'x-a': ['2', '1', '2', '2'], 'x-b': 'between', 'x-a-bin': payloads(3) });
    },
  },
  {
    name: 'metadata-binary',
    rule: 'metadata',
    title: 'Binary values of awkward lengths, with commas and with every byte, survive exactly',
    async run(t) {
      await roundTrip(await connect(t), {
        'x-sizes-bin': [0, 1, 2, 17, 18, 32, 33, 68].map((size) => payload(size, 0xfbfffe00)),
        'x-comma-bin': [Buffer.from('a,b'), Buffer.from(',')],
        'x-all-bin': Uint8Array.from({ length: 256 }, (_, byte) => byte),
      });
    },
  },
  {
    name: 'metadata-text',
    rule: 'metadata',
    title: 'Every printable character, an empty value and names that objects treat specially survive',
    async run(t) {
      const printable = String.fromCharCode(...Array.from({ length: 94 }, (_, index) => 0x21 + index));
      await roundTrip(await connect(t), [
        ['x-all', `${printable} and  spaces`],
        ['x-empty', ''],
        ['x_0.9-z', '%41'],
        // Node's `fetch` drops this name.
        [t.subject.connections === false ? 'prototype' : '__proto__', 'a'],
        ['constructor', 'b'],
      ]);
    },
  },
  {
    name: 'metadata-per-call',
    rule: 'metadata',
    title: 'No call sees another’s metadata, even after its receiver has changed it',
    async run(t) {
      const link = await connect(t);
      for (const value of ['1', '1', '1', '2', undefined, undefined, '1']) {
        const entries = { 'x-a': value, 'x-a-bin': value && Buffer.from(value) };
        const { client, server } = await link.call({ head: { metadata: new Metadata(entries) } });
        server.sendHeaders(new Metadata(entries));
        server.close(Code.OK, '', new Metadata(entries));
        const { trailers } = await client.ends(Code.OK);
        for (const received of t.each({ request: server.head.metadata, headers: client.headers, trailers })) {
          carries(received, entries, 'the metadata');
          received?.get('x-a-bin')?.fill(0);
          received?.append('x-scribble', 'left over');
        }
      }
    },
  },
  {
    name: 'metadata-trailers-only',
    rule: 'metadata',
    title: 'A call that ends before its headers has trailers, and reports no headers',
    async run(t) {
      const { client, server } = await (await connect(t)).call();
      server.close(Code.PERMISSION_DENIED, 'no', new Metadata({ 'x-why': 'because' }));
      carries((await client.ends(Code.PERMISSION_DENIED)).trailers, { 'x-why': 'because' }, 'the trailers');
      same(client.headers, undefined, 'the headers');
    },
  },
  {
    name: 'status-codes',
    rule: 'status',
    title: 'Each code arrives with its text, details and trailers, with and without earlier messages',
    async run(t) {
      const link = await connect(t);
      for (const code of t.each(Code)) {
        for (const replies of [payloads(0), payloads(1)]) {
          const { client, server } = await link.call();
          const details = [{ typeUrl: 'type.test/Detail', value: payload(9, code) }];
          const { trailers } = new StatusError(code, `text ${code}`, { details, trailers: { 'x-code': `${code}` } });
          server.sendAll(replies);
          server.close(code, `text ${code}`, trailers.clone());
          const status = await client.ends(code);
          same([status.message, client.progress], [`text ${code}`, 'processed'], 'the text and the progress');
          carries(status.trailers, trailers, 'the trailers');
          await client.receives(replies);
          await server.ends(code);
        }
      }
    },
  },
  {
    name: 'status-text',
    rule: 'status',
    title: 'Text with Unicode, percent signs, line ends and outer spaces survives exactly, on OK too',
    async run(t) {
      const link = await connect(t);
      for (const code of [Code.OK, Code.UNKNOWN]) {
        for (const text of [
          '',
          ' padded ',
          '100% %41 %zz %',
          '\t\nline\r\nends\0',
          'naïve ☂ 🚂',
          'long '.repeat(200),
        ]) {
          const { client, server } = await link.call();
          server.close(code, text);
          same((await client.ends(code)).message, text, 'the text');
        }
      }
    },
  },
  {
    name: 'status-no-cause',
    rule: 'status',
    title: 'The cause of a status or of a cancellation never reaches the peer',
    async run(t) {
      const link = await connect(t);
      const cause = new Error('a secret');
      const closed = await link.call();
      closed.server.stream.close({ code: Code.INTERNAL, message: 'failed', cause });
      same((await closed.client.ends(Code.INTERNAL)).cause, undefined, 'the cause that the client sees');
      const cancelled = await link.call();
      cancelled.client.stream.cancel({ code: Code.CANCELLED, message: 'stop', cause });
      same((await cancelled.server.ends(Code.CANCELLED)).cause, undefined, 'the cause that the server sees');
    },
  },
  {
    name: 'status-early',
    rule: 'status',
    needs: ['clientStreams'],
    title: 'A status sent before the half-close arrives with its trailers, with or without headers or unread requests',
    async run(t) {
      const link = await connect(t);
      for (const hasHeaders of t.each({ 'with headers': true, 'without headers': false })) {
        for (const code of [Code.OK, Code.OUT_OF_RANGE]) {
          const { client, server } = await link.call({ paused: true });
          client.sendAll(payloads(4, 100_000));
          if (hasHeaders) server.sendHeaders();
          server.close(code, 'early', new Metadata({ 'x-a': '1' }));
          carries((await client.ends(code)).trailers, { 'x-a': '1' }, 'the trailers');
          await server.ends(code);
        }
      }
      await link.barrier();
    },
  },
];
