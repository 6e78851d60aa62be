import { once } from 'node:events';
import http2 from 'node:http2';
import { credentials, ServerCredentials } from '@grpc/grpc-js';
import { createServer } from '@switchyard/grpc';
import { createHttp2Handler } from '@switchyard/transport-http2';
import { afterAll, beforeAll, describe, test } from 'vitest';
import { CASE_NAMES } from '../src/cases.js';
import { handlers } from '../src/handlers.js';
import { runCase } from '../src/run-case.js';
import { TestService } from '../src/service.js';
import { connectGrpcJs, grpcJsCases } from './grpc-js/client.js';
import { startGrpcJsServer } from './grpc-js/server.js';
import { certificates, clientCredentials, portOf, type RunningServer, startOurServer } from './support.js';

describe.each([
  { name: 'without TLS', useTls: false },
  { name: 'with TLS', useTls: true },
])('$name', ({ useTls }) => {
  describe('grpc-js calls us', () => {
    let server: RunningServer;
    let clients: ReturnType<typeof connectGrpcJs>;
    beforeAll(async () => {
      server = await startOurServer({ useTls });
      const trust = useTls ? credentials.createSsl(Buffer.from(certificates.ca)) : credentials.createInsecure();
      clients = connectGrpcJs(`${useTls ? 'localhost' : '127.0.0.1'}:${portOf(server.address)}`, trust);
    });
    afterAll(async () => {
      for (const client of Object.values(clients)) client.close();
      await server.close();
    });

    test.each(CASE_NAMES)('%s', (name) => grpcJsCases[name](clients));
  });

  describe('we call grpc-js', () => {
    let server: RunningServer;
    beforeAll(async () => {
      const { cert, key } = certificates.server;
      const identity = { cert_chain: Buffer.from(cert), private_key: Buffer.from(key) };
      server = await startGrpcJsServer(
        useTls ? ServerCredentials.createSsl(null, [identity]) : ServerCredentials.createInsecure(),
      );
    });
    afterAll(() => server.close());

    // A grpc-js server cannot compress its replies, nor tell whether a request was compressed.
    test.each(CASE_NAMES.filter((name) => !name.startsWith('server_compressed')))('%s', (name) =>
      runCase(name, server.address, { credentials: clientCredentials(useTls), probesCompression: false }),
    );
  });
});

describe('grpc-js calls a server that is mounted in node:http2', () => {
  const server = createServer();
  const host = http2.createServer(createHttp2Handler(server));
  let clients: ReturnType<typeof connectGrpcJs>;
  beforeAll(async () => {
    server.addService(TestService, handlers);
    await once(host.listen(0, '127.0.0.1'), 'listening');
    clients = connectGrpcJs(`127.0.0.1:${host.address().port}`, credentials.createInsecure());
  });
  afterAll(async () => {
    for (const client of Object.values(clients)) client.close();
    await server.close();
    host.close();
  });

  test.each(CASE_NAMES)('%s', (name) => grpcJsCases[name](clients));
});
