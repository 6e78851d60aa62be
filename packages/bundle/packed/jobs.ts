import { runnableSamplesOf } from './application.js';

const samplesOf = (page) => runnableSamplesOf(page).map(({ code }) => code);

/** The manual's samples, with the package itself in place of the all-in-one's subpath. */
const standingAlone = (page) => samplesOf(page).map((code) => code.replaceAll("'@switchyard/grpc/", "'@switchyard/"));

const callOver = (transport, factory, address) => `
  import { strictEqual } from 'node:assert';
  import { createChannel, createClient } from '@switchyard/client';
  import { jsonCodec } from '@switchyard/core';
  import { createRegistry } from '@switchyard/registry';
  import { createServer } from '@switchyard/server';
  import { ${factory} } from '@switchyard/transport-${transport}';
  const codecs = { requestCodec: jsonCodec(), responseCodec: jsonCodec() };
  const greet = { path: '/demo.Greeter/Greet', requestStream: false, responseStream: false, ...codecs };
  const Greeter = { name: 'demo.Greeter', methods: { greet } };
  const registry = createRegistry([${factory}()]);
  const server = createServer({ registry });
  server.addService(Greeter, { greet: (name) => 'Hello, ' + name });
  const { address } = await server.listen('${address}');
  strictEqual(await createClient(Greeter, createChannel(address, { registry })).greet('world'), 'Hello, world');
  await server.shutdown();`;

const CONFORM_H3 = `
  import { conformanceCases } from '@switchyard/conformance';
  import provider, { conformance } from '@switchyard/transport-http3';
  await conformanceCases({ ...conformance, provider }).find(({ name }) => name === 'call-shapes').run();`;

const CONFORM = `
  import { ok } from 'node:assert';
  import { conformanceCases } from '@switchyard/conformance';
  import { inprocTransport } from '@switchyard/transport-inproc';
  let passed = 0;
  for (const { skip, run } of conformanceCases({ provider: inprocTransport(), address: () => 'inproc:' + Math.random() })) {
    if (!skip) await run().then(() => passed++);
  }
  ok(passed >= 80);`;

const LIST_TRANSPORTS = `
  import { match } from 'node:assert';
  import { execFileSync } from 'node:child_process';
  match(execFileSync('node_modules/.bin/switchyard', ['transports'], { encoding: 'utf8' }), /shm/);`;

const ASK_ETCD = `
  import { rejects } from 'node:assert';
  import { once } from 'node:events';
  import { createServer } from 'node:http2';
  import { announce } from '@switchyard/etcd';
  const refusal = (path) => ({ 'content-type': 'application/grpc', 'grpc-status': 7, 'grpc-message': path });
  const etcd = createServer().on('stream', (stream, headers) => {
    stream.on('error', () => {}).respond(refusal(headers[':path']), { endStream: true });
  });
  await once(etcd.listen(0, '127.0.0.1'), 'listening');
  await rejects(announce('etcd://127.0.0.1:' + etcd.address().port + '/orders', ['shm:orders']), /LeaseGrant/);
  process.exit();`;

/** Programs that show each public package doing its job, and exit with 0 if it does. */
export const JOBS = {
  '@switchyard/grpc': [...samplesOf('README.md'), LIST_TRANSPORTS],
  '@switchyard/core': samplesOf('packages/core/README.md'),
  '@switchyard/protocol': samplesOf('packages/protocol/README.md'),
  '@switchyard/registry': samplesOf('registry/README.md'),
  '@switchyard/protobuf': samplesOf('packages/protobuf/README.md'),
  '@switchyard/server': samplesOf('packages/server/README.md'),
  '@switchyard/client': [callOver('inproc', 'inprocTransport', 'inproc:job')],
  '@switchyard/transport-inproc': [callOver('inproc', 'inprocTransport', 'inproc:job')],
  '@switchyard/transport-http2': [callOver('http2', 'tcpTransport', 'tcp:127.0.0.1:0')],
  '@switchyard/transport-http3': [CONFORM_H3],
  '@switchyard/transport-shm': [callOver('shm', 'shmTransport', `shm:job-${process.pid}`)],
  '@switchyard/transport-web': [callOver('web', 'webTransport', 'web:http://127.0.0.1:0')],
  '@switchyard/transport-websocket': [callOver('websocket', 'wsTransport', 'ws://127.0.0.1:0')],
  '@switchyard/transport-worker': [callOver('worker', 'workerTransport', 'worker:job')],
  '@switchyard/conformance': [CONFORM],
  '@switchyard/services': standingAlone('docs/services.md'),
  '@switchyard/grpc-js': standingAlone('docs/moving-from-grpc-js.md'),
  '@switchyard/drop-in': samplesOf('docs/drop-in.md'),
  '@switchyard/opentelemetry': standingAlone('docs/opentelemetry.md'),
  '@switchyard/etcd': [ASK_ETCD],
  '@switchyard/cli': [LIST_TRANSPORTS],
};
