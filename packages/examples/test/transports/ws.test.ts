import { once } from 'node:events';
import { conformanceCases, relaySocket } from '@switchyard/grpc/conformance';
import { describe, expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import provider, { conformance } from '../../src/transports/ws.js';
import { serveWhere } from './where.js';

describe('conformance', () => {
  const relay = (address) =>
    relaySocket({ host: '127.0.0.1', port: Number(address.split(':').at(-1)) }, (port) => `ws:127.0.0.1:${port}`);
  const subject = { provider, ...conformance, relay };
  for (const { name, skip, run } of conformanceCases(subject)) test(name, { skip: Boolean(skip) }, run);
});

test('a web page and a plain request are turned away', async () => {
  const listener = await serveWhere(provider, 'ws:127.0.0.1:0');
  onTestFinished(() => listener.close());
  const host = listener.address.slice('ws:'.length);
  const [error] = await once(new WebSocket(`ws://${host}`, { origin: 'https://page.test' }), 'error');
  expect(error.message).toContain('401');
  expect((await fetch(`http://${host}`)).status).toBe(426);
});

test('without other credentials it listens on this machine alone', async () => {
  await expect(serveWhere(provider, 'ws:0.0.0.0:0')).rejects.toThrow('insecure()');
});
