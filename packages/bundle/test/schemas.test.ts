import { createChannel, createHttp2Handler, createServer, parseProto } from '@switchyard/grpc';
import { toGrpcJsChannel, toGrpcJsServer } from '@switchyard/grpc-js';
import { clientTracing, serverTracing } from '@switchyard/opentelemetry';
import { expect, test, vi } from 'vitest';

const built = vi.hoisted(() => ({ count: 0 }));

vi.mock('zod/mini', async (importOriginal) => {
  const zod = await importOriginal<typeof import('zod/mini')>();
  const counted =
    (build) =>
    (...parts) => {
      built.count++;
      return build(...parts);
    };
  return { ...zod, object: counted(zod.object), strictObject: counted(zod.strictObject) };
});

const TEXT = 'syntax = "proto3"; message Note {}';

test('a program that gives no options builds no schema', async () => {
  parseProto(TEXT);
  await using server = createServer();
  const { address } = await server.listen('tcp:127.0.0.1:0');
  await using channel = createChannel(address);
  await channel.waitForReady();
  createHttp2Handler(server);
  toGrpcJsChannel(channel);
  toGrpcJsServer(server);
  clientTracing();
  serverTracing();
  expect(built.count).toBe(0);
});

test.each([
  ['a channel', () => createChannel('inproc:a', { idleTimeoutMs: 1 }).close()],
  ['a service config', () => createChannel('inproc:a', { serviceConfig: {} }).close()],
  ['a server', () => createServer({ maxMetadataBytes: 1 }).close()],
  ['a .proto text', () => parseProto(TEXT, { keepCase: true })],
])('the schema for the options of %s is built once', async (_subject, use) => {
  const before = built.count;
  await use();
  const afterFirstUse = built.count;
  await use();
  expect(afterFirstUse).toBeGreaterThan(before);
  expect(built.count).toBe(afterFirstUse);
});
