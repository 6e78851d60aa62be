import { fileURLToPath } from 'node:url';
import { createChannel, createClient } from '@switchyard/grpc';
import { expect } from 'vitest';
import { TestService, zeros } from '../src/service.js';
import { launch } from '../test/support.js';

export const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

export const SECURITIES = [
  { security: 'plain', useTls: false },
  { security: 'tls', useTls: true },
];

/** Runs a step that prepares a peer. A peer that is not installed fails its tests: nothing is skipped. */
export async function prepare(command, args, options) {
  const { code, stdout, stderr } = await launch(command, args, options).finished;
  if (code === 0) return stdout;
  throw new Error(
    `${command} ${args.join(' ')} failed: ${stderr.trim()}\nInstall the packages in packages/interop/debian-packages.txt`,
  );
}

export const protoc = (output) => prepare('protoc', [`--proto_path=${pathOf('../src')}`, output, 'test_service.proto']);

export const BULK = 'a long transfer each way keeps its connection, through window probes and larger frames';

/** Moves 48 MiB each way, which makes both sides ping to measure the path. */
export async function transferBulk(address, credentials) {
  const events = [];
  await using channel = createChannel(address, { credentials, observers: [({ type }) => events.push(type)] });
  const client = createClient(TestService, channel);
  const size = 1 << 20;
  const { aggregatedPayloadSize } = await client.streamingInputCall(Array(48).fill(zeros(size)));
  let received = 0;
  for await (const { payload } of client.streamingOutputCall({ responseParameters: Array(48).fill({ size }) })) {
    received += payload.body.length;
  }
  expect([aggregatedPayloadSize, received]).toEqual([48 * size, 48 * size]);
  expect(events).not.toContain('connection-shutdown');
}
