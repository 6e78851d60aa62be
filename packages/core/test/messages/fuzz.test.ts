import { Code, StatusError } from '@switchyard/grpc';
import fc from 'fast-check';
import { expect } from 'vitest';
import { cuts, feed, fuzz, mutate, mutations, uint32 } from '../../../../transports/http2/test/fuzz/tools.js';
import { call, fields, greeting, head, hello, KINDS, realClient, realServer, record } from './peer.js';

const id = fc.integer({ min: 1, max: 3 });
const bytes = fc.uint8Array({ maxLength: 24 }).map((value) => Buffer.from(value));
const size = fc.oneof(fc.nat(30), fc.nat(2 ** 32 - 1));
const metadata = fc
  .array(fc.tuple(fc.constantFrom('a', 'b-bin', 'te'), fc.string()), { maxLength: 3 })
  .map((pairs) => pairs.flat());
const build = (make, ...parts) => fc.tuple(...parts).map((values) => make(...values));

const eitherSide = [
  build((id, body) => record('MESSAGE', id, body), id, bytes),
  build(
    (id, body) => Buffer.concat([record('BEGIN', id, uint32(body.length + 1)), record('PART', id, body, 'x')]),
    id,
    bytes,
  ),
  build((kind, id, size) => record(kind, id, uint32(size)), fc.constantFrom('BEGIN', 'CREDIT', 'CANCEL'), id, size),
  build(record, fc.constantFrom(...KINDS, 130), id, bytes),
];
const fromClient = fc.oneof(
  ...eitherSide,
  {
    weight: 3,
    arbitrary: build(
      head,
      id,
      fc.constantFrom('Unary', 'Up', 'Bidi'),
      metadata,
      fc.oneof(fc.constant(-1), fc.double()),
    ),
  },
  build((id) => record('HALF_CLOSE', id), id),
);
const fromServer = fc.oneof(
  ...eitherSide,
  { weight: 3, arbitrary: build((id, entries) => record('HEADERS', id, fields(...entries)), id, metadata) },
  build(
    (id, code, entries) => record('STATUS', id, Buffer.of(code), fields('text', ...entries)),
    id,
    fc.nat(255),
    metadata,
  ),
);
const script = (records) =>
  build(
    (all, changes) => mutate(Buffer.concat(all), changes ?? []),
    fc.array(records, { maxLength: 12 }),
    fc.option(mutations, { freq: 2 }),
  );

/** An exception that is no violation ends the connection too, and is the cause of its status. */
const isBug = (cause) => cause instanceof TypeError || cause instanceof RangeError;

fuzz(
  'calls are understood wherever their frames are cut',
  60,
  fc.asyncProperty(
    fc.array(fc.uint8Array({ maxLength: 300 }), { minLength: 1, maxLength: 6 }),
    cuts,
    async (requests, sizes) => {
      const { server, connect } = await realServer();
      const peer = connect();
      feed(
        Buffer.concat([greeting(), ...requests.map((request, i) => call(i + 1, 'Unary', request))]),
        sizes,
        (frame) => peer.frame(frame),
      );
      await peer.next('STATUS', requests.length);
      expect(peer.all('MESSAGE').map(({ body }) => new Uint8Array(body))).toEqual(requests);
      await server.close();
    },
  ),
);

fuzz(
  'whatever a client sends, the server names the fault, frees everything and serves the next',
  300,
  fc.asyncProperty(script(fromClient), cuts, async (input, sizes) => {
    const causes = [];
    const { server, connect } = await realServer(
      {},
      { observers: [({ reason }) => causes.push(reason?.status.cause)], onError() {} },
    );
    const peer = connect().send(greeting());
    feed(input, sizes, (frame) => peer.frame(frame));
    expect(
      (
        await connect()
          .send(greeting(), call(1, 'Unary', 'hi'))
          .next('STATUS')
      ).body[0],
    ).toBe(Code.OK);
    await server.close();
    expect(causes.filter(isBug)).toEqual([]);
  }),
);

fuzz(
  'whatever a server sends, each call ends with a status',
  300,
  fc.asyncProperty(script(fromServer), cuts, async (input, sizes) => {
    const { peer, client, channel } = realClient();
    const calls = Promise.allSettled([1, 2, 3].map(() => client.unary(Buffer.of(1))));
    await peer.send(hello()).next('HALF_CLOSE', 3);
    feed(input, sizes, (frame) => peer.frame(frame));
    peer.hangUp();
    const errors = (await calls).flatMap(({ reason }) => reason ?? []);
    expect(errors.filter((error) => !(error instanceof StatusError) || isBug(error.cause))).toEqual([]);
    await channel.close();
  }),
);
