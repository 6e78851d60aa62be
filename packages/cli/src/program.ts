import { printable } from '@switchyard/core/internal';
import { Command, CommanderError } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { benchCommand } from './commands/bench.js';
import { callCommand } from './commands/call.js';
import { conformanceCommand } from './commands/conformance.js';
import { describeCommand } from './commands/describe.js';
import { generateCommand } from './commands/generate.js';
import { healthCommand } from './commands/health.js';
import { listCommand } from './commands/list.js';
import { proxyCommand } from './commands/proxy.js';
import { transportsCommand } from './commands/transports.js';
import { EXIT_USAGE, reportFailure } from './failure.js';
import type { Terminal } from './terminal.js';

const EPILOGUE = `
Addresses:
  host:port  tcp:host:port  unix:/path  unix-abstract:name  shm:name  dns:///name
  web:http://host:port  ws://host:port/path

Examples:
  switchyard generate -I protos --out src/generated shop.proto
  switchyard list localhost:50051
  switchyard call shm:orders shop.Orders/Get -d '{"id": "42"}'
  switchyard proxy tcp:127.0.0.1:50051 shm:orders

Exit codes:
  0        success
  1        a failure on this side
  2        bad arguments or input
  3        the server is not serving (health)
  64 + n   a call ended with gRPC status n: 69 NOT_FOUND, 78 UNAVAILABLE, ...`;

/** What to do in place of those of grpcurl's flags that a second dash would not put right. */
const GRPCURL_FLAGS = new Map([
  ['plaintext', 'For this machine, leave it out. For another, use --insecure.'],
  ['insecure', 'A certificate is always checked: use --ca and --server-name. Here --insecure means no encryption.'],
  ['cacert', 'Use --ca.'],
  ['import-path', 'Use -I.'],
  ['max-time', 'Use --timeout, with a unit.'],
  ['protoset', 'Give the .proto files, with --proto.'],
]);

/** Runs one command line, and returns its exit code. */
export async function run(args: readonly string[], terminal: Terminal): Promise<number> {
  try {
    await createProgram(terminal).parseAsync(args, { from: 'user' });
    return 0;
  } catch (error) {
    if (!(error instanceof CommanderError)) return reportFailure(error, terminal);
    // Commander has printed it, and has 1 for every mistake of usage.
    return error.exitCode === 1 ? EXIT_USAGE : error.exitCode;
  }
}

function createProgram(terminal: Terminal): Command {
  const program = new Command('switchyard')
    .description('Generate code, and inspect, call, measure and proxy gRPC servers on any transport')
    .version(manifest.version)
    .exitOverride()
    .showHelpAfterError('Add --help to see the usage.')
    .configureOutput({
      writeOut: (text) => terminal.stdout.write(text),
      writeErr: (text) => terminal.stderr.write(text),
      outputError: (text, write) => write(withGrpcurlAdvice(text).split('\n').map(printable).join('\n')),
    })
    .addHelpText('after', EPILOGUE);
  const commands: ((terminal: Terminal) => Command)[] = [
    generateCommand,
    listCommand,
    describeCommand,
    callCommand,
    healthCommand,
    benchCommand,
    proxyCommand,
    transportsCommand,
    conformanceCommand,
  ];
  for (const create of commands) program.addCommand(create(terminal).copyInheritedSettings(program));
  return program;
}

function withGrpcurlAdvice(error: string): string {
  const [line, flag = ''] = /^error: unknown option '--?([\w-]+).*/.exec(error) ?? [];
  return GRPCURL_FLAGS.has(flag) ? `${line}\nThat is a flag of grpcurl. ${GRPCURL_FLAGS.get(flag)}\n` : error;
}
