import { createInterface } from 'node:readline';
import { Code, createChannel, createClient, createRegistry, createServer } from '@switchyard/grpc';
import { conformanceCases, relaySocket } from '@switchyard/grpc/conformance';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Raw } from '../../../transports/http2/test/wire/service.js';
import provider from '../../examples/src/transports/nats.js';
import { launch } from '../test/support.js';
import { prepare } from './tools.js';

const NATS = '/usr/sbin/nats-server';

async function startBroker(...flags) {
  await prepare(NATS, ['--version']);
  const { child, close } = launch(NATS, ['--addr', '127.0.0.1', '--port', '-1', ...flags]);
  const port = await new Promise((resolve) => {
    createInterface(child.stderr).on('line', (line) => {
      const found = /client connections on .*:(\d+)/.exec(line);
      if (found) resolve(Number(found[1]));
    });
  });
  return { port, close };
}

describe('the conformance suite', () => {
  let broker: Awaited<ReturnType<typeof startBroker>>;
  beforeAll(async () => {
    broker = await startBroker();
  });
  afterAll(() => broker?.close());

  let subjects = 0;
  const subject = {
    provider,
    address: () => `nats://127.0.0.1:${broker.port}/conformance.${++subjects}`,
    relay: (address) =>
      relaySocket({ host: '127.0.0.1', port: broker.port }, (port) => address.replace(/:\d+\//, `:${port}/`)),
  };
  for (const { name, skip, run } of conformanceCases(subject)) test(name, { skip: Boolean(skip) }, run);
});

test('a broker that wants a password refuses listeners and calls, in its own words', async () => {
  const { port, close } = await startBroker('--user', 'ann', '--pass', 'secret');
  const [address, registry] = [`nats://127.0.0.1:${port}/orders`, createRegistry([provider])];
  try {
    using server = createServer({ registry });
    using channel = createChannel(address, { registry });
    await expect(server.listen(address)).rejects.toThrow('Authorization Violation');
    await expect(createClient(Raw, channel).unary(Buffer.of())).rejects.toMatchObject({ code: Code.UNAVAILABLE });
  } finally {
    await close();
  }
});
