import { createClient } from '@switchyard/client';
import { Code, jsonCodec, Metadata, type Observer, StatusError } from '@switchyard/core';
import {
  collect,
  fails,
  METHODS,
  openChannel,
  SHAPES,
  serve,
  signalled,
  start,
  started,
} from '../../harness/application.js';
import { check, matches, same, thrownBy } from '../../harness/expect.js';
import { carries } from '../../harness/metadata.js';
import { CODECS, KIB, type Note, note, notes, richCodec } from '../../harness/notes.js';
import type { Case } from '../../harness/trial.js';

export const shapeCases: Case[] = [
  {
    name: 'call-shapes',
    rule: 'calls',
    title: 'Calls of all four shapes carry empty, small and large messages, with any codec',
    async run(t) {
      for (const codec of t.each(CODECS)) {
        const { client } = await start(t, { codec });
        for (const shape of t.each(SHAPES)) {
          for (const size of [0, 16, 300 * KIB]) {
            same(await t.wait('the call to succeed', shape(client, note(size))), [note(size)], 'the replies');
          }
        }
      }
    },
  },
  {
    name: 'call-streams',
    rule: 'calls',
    needs: ['clientStreams'],
    title: 'Streams of none or many messages keep their order: half duplex, full duplex and in lockstep',
    async run(t) {
      const full = await start(t);
      const half = await start(t, { handlers: { bidi: (requests) => collect(requests) } });
      for (const { client } of t.each({ 'full duplex': full, 'half duplex': half })) {
        for (const count of [0, 30]) {
          same(await t.wait('the call to succeed', collect(client.bidi(notes(count)))), notes(count), 'the replies');
        }
      }
      const call = full.channel.openCall(METHODS.bidi);
      for (const tag of [1, 2, 3]) {
        await call.write(note(16, tag));
        same(await t.wait('a reply before the next request', call.read()), note(16, tag), 'the reply');
      }
      call.halfClose();
      same(await t.wait('the call to succeed', call.read()), undefined, 'what follows the last reply');
    },
  },
  {
    name: 'call-different-codecs',
    rule: 'calls',
    title: 'A client and a server whose codecs differ, but agree on the bytes, understand each other',
    async run(t) {
      const { address, server } = await serve(t);
      const foreign = { ...richCodec, objects: richCodec.objects && { ...richCodec.objects, identity: 'other' } };
      for (const codec of t.each({ ...CODECS, 'a codec of another identity': foreign })) {
        await openChannel(t, address, { codec }).works();
      }
      const json = { ...METHODS.unary, path: '/a.Json/Wrap', requestCodec: jsonCodec(), responseCodec: jsonCodec() };
      const service = { name: 'a.Json', methods: { wrap: json } };
      server.addService(service, { wrap: (request) => [request] });
      const reply = createClient(service, openChannel(t, address).channel).wrap({ text: 'naïve ☂' });
      same(await t.wait('a JSON call to succeed', reply), [{ text: 'naïve ☂' }], 'the reply');
    },
  },
  {
    name: 'call-context',
    rule: 'calls',
    title: 'A handler knows its method, authority and peer, and its signal does not fire on success',
    async run(t) {
      const app = await start(t, { handlers: { unary: (request) => request }, channel: { authority: 'a.test:7' } });
      await t.wait('the call to succeed', app.client.unary(note()));
      const { method, authority, peer, signal, deadline } = await started(t, app);
      await app.works();
      const expected = t.subject.connections === false ? authority : 'a.test:7';
      same([method.path, authority, deadline], [METHODS.unary.path, expected, undefined], 'the context');
      matches(peer.address, /^[a-z][a-z0-9+.-]*:/, 'peer.address');
      same(signal.aborted, false, 'whether the signal fired');
    },
  },
  {
    name: 'call-metadata',
    rule: 'metadata',
    title: 'Metadata reaches the handler, onHeaders and onTrailers, and later changes by its sender do not',
    async run(t) {
      const unary = (request: Note, context: { headers: Metadata; trailers: Metadata; metadata: Metadata }): Note => {
        context.headers.set('x-place', `headers for ${context.metadata.get('x-place')}`);
        context.trailers.set('x-place-bin', Buffer.from('trailers'));
        context.metadata.set('x-scribble', 'by the handler');
        if (request.payload.length === 0) throw new StatusError(Code.NOT_FOUND, 'empty');
        return request;
      };
      const app = await start(t, { handlers: { unary } });
      for (const size of t.each({ success: 4, failure: 0 })) {
        const metadata = new Metadata({ 'x-place': 'request' });
        const seen: Metadata[] = [];
        const keep = (block: Metadata): void => void seen.push(block);
        const call = app.client.unary(note(size), { metadata, onHeaders: keep, onTrailers: keep });
        metadata.set('x-place', 'changed');
        await (size > 0 ? t.wait('the call to succeed', call) : fails(t, call, Code.NOT_FOUND));
        app.contexts.at(-1)?.trailers.set('x-late', '1');
        carries(seen[0], { 'x-place': 'headers for request' }, 'the headers');
        carries(seen[1], { 'x-place-bin': Buffer.from('trailers') }, 'the trailers');
        carries(metadata, { 'x-place': 'changed' }, 'the caller’s own metadata');
      }
    },
  },
  {
    name: 'call-metadata-invalid',
    rule: 'metadata',
    title: 'An illegal name or value, or a name that belongs to the protocol, is refused before anything is sent',
    async run(t) {
      const app = await start(t);
      await app.works();
      const illegal: Record<string, string>[] = [
        { 'x a': '1' },
        { ':path': '/' },
        { 'x-a': 'a\r\nb: c' },
        { 'x-a': 'é' },
        { 'grpc-status': '0' },
      ];
      for (const metadata of illegal) {
        thrownBy(() => new Metadata(metadata), `new Metadata(${JSON.stringify(metadata)})`);
        await t.rejection('the call', (async () => app.client.unary(note(), { metadata }))());
      }
      await app.works();
      same(t.monitor.streamCounts.server, 2, 'the number of calls that reached the server');
    },
  },
  {
    name: 'call-capture',
    rule: 'capture',
    title: 'A request that is changed while its call waits for a connection travels as it was',
    async run(t) {
      for (const codec of t.each(CODECS)) {
        if (codec.objects && t.provider.capabilities.references) continue;
        const request = note(20 * KIB);
        const reply = (await start(t, { codec })).client.unary(request);
        request.payload.fill(0);
        same(await t.wait('the call to succeed', reply), note(20 * KIB), 'the reply');
      }
    },
  },
  {
    name: 'call-late-write',
    rule: 'status',
    needs: ['clientStreams'],
    title: 'When a handler ends after 0, 1, 3, 10 or 30 requests, writing stops and the status is the handler’s',
    async run(t) {
      const { channel } = await start(t, {
        handlers: {
          async up(requests, { metadata }) {
            const reader = requests[Symbol.asyncIterator]();
            for (let left = Number(metadata.get('x-count')); left > 0; left--) await reader.next();
            throw new StatusError(Code.OUT_OF_RANGE, 'enough');
          },
        },
      });
      for (const count of [0, 1, 3, 10, 30]) {
        const call = channel.openCall(METHODS.up, { metadata: { 'x-count': `${count}` } });
        const writeUntilStopped = async (): Promise<unknown> => {
          for (let sent = 0; sent < 1000 && (await call.write(note(8 * KIB))); ) sent++;
          return call.read();
        };
        same((await fails(t, writeUntilStopped(), Code.OUT_OF_RANGE)).statusMessage, 'enough', 'the text');
      }
    },
  },
  {
    name: 'call-wrong-count',
    rule: 'calls',
    title: 'No message or two, where exactly one is due, fails the call promptly on either side',
    async run(t) {
      const down = ({ payload }: Note): Note[] => notes(payload.length);
      const { channel, works } = await start(t, { handlers: { down } });
      const methods = {
        unaryToStream: { ...METHODS.unary, path: METHODS.down.path },
        streamToUnary: { ...METHODS.up, path: METHODS.unary.path },
      };
      const confused = createClient({ name: 'conformance.Notes', methods }, channel);
      for (const count of t.each({ none: 0, two: 2 })) {
        await fails(t, confused.unaryToStream(note(count)), Code.UNIMPLEMENTED);
        await fails(t, confused.streamToUnary(notes(count)), Code.UNIMPLEMENTED);
      }
      await works();
    },
  },
  {
    name: 'call-compressed-replies',
    rule: 'capabilities',
    needs: ['compression'],
    title: 'A server compresses its replies, and a client its requests, when they are told to',
    async run(t) {
      let bytesReceived = 0;
      const observer: Observer = (event) => {
        if (event.type === 'call-end') bytesReceived = event.bytesReceived;
      };
      const app = await start(t, {
        handlers: { unary: (request) => request },
        server: { compression: 'gzip' },
        channel: { observers: [observer] },
      });
      const zeros = { payload: Buffer.alloc(64 * KIB) };
      for (const compression of t.each({ 'a plain request': undefined, 'a compressed request': 'gzip' })) {
        same(await t.wait('the call to succeed', app.client.unary(zeros, { compression })), zeros, 'the reply');
        check(bytesReceived < KIB, 'a reply of zeros to travel in under 1 KiB', `it took ${bytesReceived} bytes`);
        same(app.contexts.at(-1)?.wasRequestCompressed, compression !== undefined, 'wasRequestCompressed');
      }
    },
  },
  {
    name: 'call-no-re-entry',
    rule: 're-entry',
    needs: ['clientStreams'],
    title: 'No handler, callback or abort listener runs inside the application’s own call into the library',
    async run(t) {
      let isInside = false;
      const entered: string[] = [];
      const enter = (what: string) => (): void => void (isInside && entered.push(what));
      const inside = <T>(action: () => T): T => {
        isInside = true;
        const result = action();
        isInside = false;
        return result;
      };
      const app = await start(t, {
        handlers: {
          async *bidi(requests, { signal }) {
            enter('the handler')();
            signal.addEventListener('abort', enter('its abort listener'));
            yield* requests;
          },
        },
      });
      await app.works();
      const options = { onHeaders: enter('onHeaders'), onTrailers: enter('onTrailers') };
      const call = inside(() => app.channel.openCall(METHODS.bidi, options));
      await inside(() => call.write(note()));
      await t.wait(
        'a reply',
        inside(() => call.read()),
      );
      inside(() => call.cancel());
      await signalled(t, await started(t, app));
      same(entered, [], 'what ran inside a call');
    },
  },
  {
    name: 'call-fairness',
    rule: 'calls',
    title: 'A busy loop of calls lets timers run',
    async run(t) {
      const { client, works } = await start(t);
      await works();
      let hasFired = false;
      const timer = setTimeout(() => {
        hasFired = true;
      }, 1);
      t.defer(() => clearTimeout(timer));
      for (let calls = 0; !hasFired; calls++) {
        check(calls < 20_000, 'a 1 ms timer to fire', `it had not after ${calls} calls`);
        await client.unary(note());
      }
    },
  },
];
