import { readFileSync } from 'node:fs';
import { type Credentials, insecure, tls } from '@switchyard/grpc';
import { Command, Option } from 'commander';
import { CASE_NAMES, type CaseName } from './cases.js';
import { booleanFlag, hostAndPort, portFlag, reportFailure } from './flags.js';
import { runCase } from './run-case.js';

interface Flags {
  server_host: string;
  server_port: number;
  server_host_override?: string;
  test_case: CaseName | 'all';
  use_tls: boolean;
  use_test_ca: boolean;
  ca_file: string;
  address?: string;
  probe_compression: boolean;
}

const flags = new Command('interop-client')
  .description('Runs the standard gRPC interop cases against a server')
  .option('--server_host <host>', 'the server to call', 'localhost')
  .addOption(portFlag('server_port', 'its port'))
  .option('--server_host_override <name>', 'the name to claim in calls and to check in the certificate')
  .addOption(new Option('--test_case <name>', 'the case').choices([...CASE_NAMES, 'all']).default('large_unary'))
  .addOption(booleanFlag('use_tls', 'whether to use TLS'))
  .addOption(booleanFlag('use_test_ca', "whether to trust --ca_file in place of Node's roots"))
  .option('--ca_file <path>', 'the test authority', 'ca.pem')
  .option('--address <address>', 'a Switchyard address, in place of the host and port')
  .addOption(booleanFlag('probe_compression', 'whether the server can tell that a request was compressed', true))
  .parse()
  .opts<Flags>();

function credentials(): Credentials {
  if (!flags.use_tls) return insecure();
  return flags.use_test_ca ? tls({ ca: readFileSync(flags.ca_file) }) : tls();
}

for (const name of flags.test_case === 'all' ? CASE_NAMES : [flags.test_case]) {
  try {
    await runCase(name, flags.address ?? hostAndPort(flags.server_host, flags.server_port), {
      credentials: credentials(),
      authority: flags.server_host_override || undefined,
      probesCompression: flags.probe_compression,
    });
    console.log(`${name}: passed`);
  } catch (error) {
    reportFailure(`${name} failed`, error);
  }
}
