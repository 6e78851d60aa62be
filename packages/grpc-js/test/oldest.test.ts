import { once } from 'node:events';
import { Code, createChannel, local, StatusError } from '@switchyard/grpc';
import { toGrpcJsChannel, toGrpcJsChannelFactory } from '@switchyard/grpc-js';
import * as oldest from 'grpc-js-oldest';
import { expect, test } from 'vitest';
import { deferred, definition, Echo, type EchoClient, numbersOf, start, unary } from './support.js';

test("a client of the oldest supported grpc-js works beside the newest, and gets its own copy's metadata", async () => {
  const { server, channel } = await start();
  server.addService(Echo, {
    unary: (note) => note,
    down: () => Promise.reject(new StatusError(Code.ABORTED, '', { trailers: { 'x-why': 'test' } })),
    up: async (notes) => ({ n: (await numbersOf(notes)).length }),
    bidi: (notes) => notes,
  });
  const Client = oldest.makeGenericClientConstructor(definition, 'Echo');
  const options = { channelOverride: toGrpcJsChannel(channel) as never };
  const client = new Client('', oldest.credentials.createInsecure(), options) as unknown as EchoClient;

  expect((await unary(client, { n: 1 }))?.n).toBe(1);
  expect(await numbersOf(client.bidi().end({ n: 2 }))).toEqual([2]);
  const counted = deferred<unknown>();
  client.up((error, reply) => counted.resolve(error ?? reply?.n)).end({});
  expect(await counted.promise).toBe(1);
  const [{ metadata }] = await once(client.down({}), 'error');
  expect(metadata).toBeInstanceOf(oldest.Metadata);
  expect(metadata.get('x-why')).toEqual(['test']);
});

test('its plain credentials are told from those that have call credentials inside', () => {
  const open = (credentials: oldest.ChannelCredentials) =>
    toGrpcJsChannelFactory(createChannel, { credentials: local() })('inproc:unused', credentials as never, {}).close();
  const token = oldest.credentials.createFromMetadataGenerator(() => {});
  expect(() => open(oldest.credentials.createInsecure())).not.toThrow();
  expect(() => open(oldest.credentials.createSsl().compose(token))).toThrow(/the option callCredentials/);
});
