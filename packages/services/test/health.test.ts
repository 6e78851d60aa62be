import { credentials, makeGenericClientConstructor } from '@grpc/grpc-js';
import { Code, createClient } from '@switchyard/grpc';
import { addHealth, healthService } from '@switchyard/services';
import { service as theirDefinition } from 'grpc-health-check';
import { expect, onTestFinished, test } from 'vitest';
import { channelTo, Echo, start, TYPES } from './support.js';

async function startHealth(type?: string) {
  const { server, channel, address } = await start(type);
  const health = addHealth(server);
  server.addService(Echo, { unary: (note) => note });
  const client = createClient(healthService(), channel);
  const check = async (service: string) => (await client.check({ service })).status;
  const watch = (service: string, signal?: AbortSignal) => {
    const replies = client.watch({ service }, { signal })[Symbol.asyncIterator]();
    return async () => (await replies.next()).value?.status;
  };
  return { server, address, health, client, check, watch };
}

test('the server and its services are serving by default, and other names are not found', async () => {
  const { check, client } = await startHealth();
  expect([await check(''), await check('demo.Echo')]).toEqual(['SERVING', 'SERVING']);
  await expect(check('demo.Other')).rejects.toMatchObject({ code: Code.NOT_FOUND });
  expect(Object.keys((await client.list({})).statuses)).toEqual(['', 'grpc.health.v1.Health', 'demo.Echo']);
});

test('a service follows the whole server until it has a status of its own', async () => {
  const { check, health } = await startHealth();
  health.setStatus('', 'NOT_SERVING');
  expect(await check('demo.Echo')).toBe('NOT_SERVING');
  health.setStatus('demo.Echo', 'SERVING');
  expect([await check(''), await check('demo.Echo')]).toEqual(['NOT_SERVING', 'SERVING']);
  health.clearStatus('demo.Echo');
  expect(await check('demo.Echo')).toBe('NOT_SERVING');
  expect(() => health.setStatus('', true as never)).toThrow(/'SERVING' or 'NOT_SERVING'/);
});

test('a watch reports each change once, and outlives a name that is unknown', async () => {
  const { watch, health } = await startHealth();
  const next = watch('database');
  expect(await next()).toBe('SERVICE_UNKNOWN');
  health.setStatus('database', 'SERVING');
  expect(await next()).toBe('SERVING');
  health.setStatus('database', 'SERVING');
  health.setStatus('other', 'NOT_SERVING');
  const pending = next();
  health.clearStatus('database');
  expect(await pending).toBe('SERVICE_UNKNOWN');
});

test('a watch notices a service that is added after it began', async () => {
  const { watch, server } = await startHealth();
  const next = watch('late.Service');
  expect(await next()).toBe('SERVICE_UNKNOWN');
  server.addService({ name: 'late.Service', methods: {} }, {});
  expect(await next()).toBe('SERVING');
});

test.each(TYPES)('over %s, a watch that nobody reads does not hold up shutdown, and tells of it', async (type) => {
  const { watch, server } = await startHealth(type);
  const [known, unknown] = [watch(''), watch('nothing')];
  expect([await known(), await unknown()]).toEqual(['SERVING', 'SERVICE_UNKNOWN']);
  await server.shutdown();
  expect([await known(), await known(), await unknown()]).toEqual(['NOT_SERVING', undefined, undefined]);
});

test('a channel that checks health leaves a backend that is not serving', async () => {
  const { address, health } = await startHealth();
  const serviceConfig = { loadBalancingConfig: [{ round_robin: {} }], healthCheckConfig: { serviceName: 'demo.Echo' } };
  const channel = channelTo(address, { serviceConfig });
  await channel.waitForReady();
  const changed = new Promise((resolve) => channel.watchState(resolve));
  health.setStatus('demo.Echo', 'NOT_SERVING');
  expect(await changed).toBe('TRANSIENT_FAILURE');
});

test("grpc-js reads the statuses with grpc-health-check's own definition", async () => {
  const { address, health } = await startHealth('unix');
  health.setStatus('demo.Echo', 'NOT_SERVING');
  const client = new (makeGenericClientConstructor(theirDefinition, 'Health'))(address, credentials.createInsecure());
  onTestFinished(() => client.close());
  const reply = await new Promise((resolve) =>
    client.List?.({}, (error: Error, list: object) => resolve(error ?? list)),
  );
  expect(reply).toMatchObject({ statuses: { '': { status: 'SERVING' }, 'demo.Echo': { status: 'NOT_SERVING' } } });
});
