import { once } from 'node:events';
import { type Credentials, insecure, local, type Metadata } from '@switchyard/core';
import { createServer, type FallbackHandler } from '@switchyard/server';
import { Command, Option } from 'commander';
import { checkingInput, EXIT_FAILURE, Failure, usageFailure } from '../failure.js';
import { durationOption } from '../flags.js';
import { addRemoteFlags, openRemote, type Remote, type RemoteFlags, rawCaller, readTls } from '../remote.js';
import type { Terminal } from '../terminal.js';

interface ProxyFlags extends RemoteFlags {
  readonly grace: number;
  readonly listenCert?: string;
  readonly listenKey?: string;
  readonly listenPfx?: string;
  readonly listenCa?: string;
  readonly listenInsecure?: boolean;
}

const LISTEN_TLS_FLAGS = ['listenCert', 'listenKey', 'listenPfx', 'listenCa'] as const;

export function proxyCommand(terminal: Terminal): Command {
  const command = new Command('proxy')
    .description('pass every call that arrives at one address on to another')
    .argument('<listen>', 'where to accept calls, such as tcp:127.0.0.1:50051')
    .argument('<target>', 'the server, such as shm:orders')
    .addOption(durationOption('--grace <time>', 'how long open calls may go on after SIGINT or SIGTERM', '10s'))
    .optionsGroup('Listening (without these, only this machine can connect):')
    .option('--listen-cert <file>', 'serve TLS with this certificate, as PEM')
    .option('--listen-key <file>', 'its private key, as PEM')
    .option('--listen-pfx <file>', 'both, as PKCS #12; SWITCHYARD_LISTEN_PASSPHRASE opens it, or an encrypted key')
    .option('--listen-ca <file>', 'require client certificates signed by these roots')
    .addOption(new Option('--listen-insecure', 'accept anyone, without encryption').conflicts([...LISTEN_TLS_FLAGS]))
    .action((listen: string, target: string, flags: ProxyFlags) => proxy(listen, target, flags, terminal));
  return addRemoteFlags(command);
}

async function proxy(listen: string, target: string, flags: ProxyFlags, terminal: Terminal): Promise<void> {
  await using remote = await openRemote(target, flags);
  const { registry } = remote;
  await checkingInput(() => registry.resolve(listen));
  if (placeOf(listen) === placeOf(target))
    throw usageFailure('The proxy would call itself: give two different addresses');
  const credentials = await checkingInput(() => listenerCredentials(flags));
  const server = createServer({ registry, fallback: forwardTo(remote), maxReceiveMessageBytes: flags.maxMessageBytes });
  using stop = terminal.catchStop();
  try {
    const listener = await server.listen(listen, { credentials }).catch((error: Error) => {
      // No call has failed, so this must not get the exit code of a status.
      throw new Failure(error.message, EXIT_FAILURE);
    });
    await terminal.print([`${listener.address} -> ${remote.channel.target}`]);
    if (!stop.signal.aborted) await once(stop.signal, 'abort');
  } finally {
    await server.shutdown({ graceMs: flags.grace });
  }
}

/** The same for the usual spellings of one port of this machine. */
function placeOf(address: string): string {
  return address.replace(/^(?:tcp:|ipv4:|dns:\/*)/, '').replace(/^(?:127\.0\.0\.1|0\.0\.0\.0|\[::\]):/, 'localhost:');
}

async function listenerCredentials(flags: ProxyFlags): Promise<Credentials> {
  if (LISTEN_TLS_FLAGS.every((name) => flags[name] === undefined)) return flags.listenInsecure ? insecure() : local();
  const { listenCa: ca, listenCert: cert, listenKey: key, listenPfx: pfx } = flags;
  if (pfx === undefined && (cert === undefined || key === undefined))
    throw new TypeError('Give both --listen-cert and --listen-key, or --listen-pfx');
  return readTls({ ca, cert, key, pfx }, { passphrase: process.env.SWITCHYARD_LISTEN_PASSPHRASE });
}

/** Messages stay bytes, so the proxy needs no schema. Each side reads only as fast as the other takes. */
function forwardTo({ channel, callOptions }: Remote): FallbackHandler {
  return async function* (requests, context) {
    let trailers: Metadata | undefined;
    yield* rawCaller(channel, { ...context.method, isShapeUnknown: true })(requests, {
      parent: context,
      timeoutMs: callOptions.timeoutMs,
      metadata: overlay(context.metadata, callOptions.metadata),
      onHeaders: (headers) => context.sendHeaders(headers),
      onTrailers(received) {
        trailers = received;
      },
    });
    // A failure carries its own.
    if (trailers !== undefined) context.trailers.merge(trailers);
  };
}

/** The operator's headers replace a client's, which could otherwise put its own value first. */
function overlay(received: Metadata, added: Metadata): Metadata {
  if (added.size === 0) return received;
  const metadata = received.clone();
  for (const [name] of added) metadata.delete(name);
  return metadata.merge(added);
}
