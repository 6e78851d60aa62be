import { readFileSync } from 'node:fs';
import { createServer, insecure, tls } from '@switchyard/grpc';
import { Command } from 'commander';
import { booleanFlag, hostAndPort, portFlag, reportFailure } from './flags.js';
import { handlers } from './handlers.js';
import { TestService } from './service.js';

interface Flags {
  port: number;
  host: string;
  use_tls: boolean;
  tls_cert_file: string;
  tls_key_file: string;
  address?: string;
}

const flags = new Command('interop-server')
  .description('Serves the standard gRPC interop cases')
  .addOption(portFlag('port', 'the port to listen on; 0 picks a free one'))
  .option('--host <host>', 'the interface to listen on', '127.0.0.1')
  .addOption(booleanFlag('use_tls', 'whether to use TLS'))
  .option('--tls_cert_file <path>', 'the certificate chain', 'server.pem')
  .option('--tls_key_file <path>', 'its key', 'server.key')
  .option('--address <address>', 'a Switchyard address, in place of the host and port')
  .parse()
  .opts<Flags>();

const server = createServer();
server.addService(TestService, handlers);
try {
  const credentials = flags.use_tls
    ? tls({ cert: readFileSync(flags.tls_cert_file), key: readFileSync(flags.tls_key_file) })
    : insecure();
  const listener = await server.listen(flags.address ?? `tcp:${hostAndPort(flags.host, flags.port)}`, { credentials });
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => server.shutdown({ graceMs: 1000 }));
  console.log(`listening on ${listener.address}`);
} catch (error) {
  reportFailure('cannot listen', error);
}
