const assert = require('node:assert/strict');
const { once } = require('node:events');
const { dirname, join } = require('node:path');
const grpc = require('@grpc/grpc-js');
const { loadSync } = require('@grpc/proto-loader');
const { ReflectionService } = require('@grpc/reflection');
const health = require('grpc-health-check');
const { loadEcho, run, serve } = require('./common.js');

run(async () => {
  const statuses = new health.HealthImplementation({ orders: 'SERVING' });
  const { address, stop } = await serve((server) => {
    statuses.addToServer(server);
    new ReflectionService(loadEcho()).addToServer(server);
  });
  const clientOf = (service) =>
    new (grpc.makeClientConstructor(service, ''))(address, grpc.credentials.createInsecure());

  const watch = clientOf(health.service).watch({ service: 'orders' });
  assert.deepEqual(await once(watch, 'data'), [{ status: 'SERVING' }]);
  statuses.setStatus('orders', 'NOT_SERVING');
  assert.deepEqual(await once(watch, 'data'), [{ status: 'NOT_SERVING' }]);
  watch.on('error', () => {}).cancel();

  const proto = join(dirname(require.resolve('@grpc/reflection')), '../proto/grpc/reflection/v1/reflection.proto');
  const reflection = clientOf(loadSync(proto)['grpc.reflection.v1.ServerReflection']);
  const [reply] = await reflection.serverReflectionInfo().end({ listServices: '*' }).toArray();
  assert.deepEqual(reply.listServicesResponse.service, [{ name: 'demo.Echo' }]);
  stop();
});
