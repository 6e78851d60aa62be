import { once } from 'node:events';
import * as grpc from '@grpc/grpc-js';
import { Code, createChannel, tls } from '@switchyard/grpc';
import { fromGrpcJsCallCredentials, toGrpcJsChannelFactory } from '@switchyard/grpc-js';
import { makeCertificates } from '@switchyard/tooling';
import { expect, test } from 'vitest';
import { translateOptions } from '../src/client/options.js';
import { Echo, grpcJsClient, metadataOf, start, unary } from './support.js';

const channelFactoryOverride = toGrpcJsChannelFactory(createChannel);
const token = grpc.credentials.createFromMetadataGenerator((_, done) => done(null, metadataOf({ token: 'secret' })));

test("a client's own address and options make the channel", async () => {
  const { server, address } = await start('shm');
  server.addService(Echo, { unary: (note) => note });
  const client = grpcJsClient({ channelFactoryOverride, 'grpc.max_receive_message_length': 100 }, address);
  expect((await unary(client, { n: 1 }))?.n).toBe(1);
  await expect(unary(client, { payload: Buffer.alloc(101) })).rejects.toMatchObject({ code: Code.RESOURCE_EXHAUSTED });
});

test('neither TLS nor authentication is dropped without a word', () => {
  const secure = grpc.credentials.createSsl();
  expect(() => grpcJsClient({ channelFactoryOverride }, 'localhost:1', secure)).toThrow(/the option credentials/);
  const withTls = { channelFactoryOverride: toGrpcJsChannelFactory(createChannel, { credentials: tls({}) }) };
  expect(() => grpcJsClient(withTls, 'localhost:1', secure.compose(token))).toThrow(/the option callCredentials/);
});

test('TLS and authentication work when they are given to the factory', async () => {
  const { ca, server: identity } = makeCertificates();
  const { server } = await start();
  const { address } = await server.listen('tcp:127.0.0.1:0', { credentials: tls(identity) });
  server.addService(Echo, { unary: (_note, { metadata }) => ({ text: metadata.get('token') }) });
  const own = { credentials: tls({ ca }), callCredentials: fromGrpcJsCallCredentials(token) };
  const options = { channelFactoryOverride: toGrpcJsChannelFactory(createChannel, own) };
  const client = grpcJsClient(options, address, grpc.credentials.createSsl().compose(token));
  expect((await unary(client, {}))?.text).toBe('secret');
});

test('options are translated, and one that has no counterpart gets a warning', async () => {
  const warned = once(process, 'warning');
  const options = translateOptions({
    'grpc.max_send_message_length': -1,
    'grpc.keepalive_time_ms': 9000,
    'grpc.keepalive_permit_without_calls': 1,
    'grpc.default_compression_algorithm': grpc.compressionAlgorithms.gzip,
    'grpc.enable_retries': 0,
    'grpc.primary_user_agent': 'shop/1',
    'grpc.max_reconnect_backoff_ms': 500,
    'grpc-node.max_session_memory': 20,
  });
  expect(options).toEqual({
    maxSendMessageBytes: Number.POSITIVE_INFINITY,
    keepalive: { intervalMs: 9000, withoutCalls: true },
    compression: 'gzip',
    maxAttempts: 1,
    userAgent: 'shop/1',
    backoff: { maxMs: 500 },
  });
  expect((await warned)[0].message).toContain('"grpc-node.max_session_memory"');
});
