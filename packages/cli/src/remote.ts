import { type CallOptions, type Channel, createChannel, createClient } from '@switchyard/client';
import { type Credentials, insecure, Metadata, type Method, type TlsOptions, tls } from '@switchyard/core';
import type { Registry } from '@switchyard/registry';
import { type Command, Option } from 'commander';
import { checkingInput } from './failure.js';
import { countOption, durationOption, listOption } from './flags.js';
import { readFileAs } from './input/files.js';
import { parseHeaders } from './metadata.js';
import { loadRegistry, type PluginFlags, pluginOption } from './registry.js';

export interface TlsFiles {
  readonly ca?: string | undefined;
  readonly cert?: string | undefined;
  readonly key?: string | undefined;
  readonly pfx?: string | undefined;
}

export interface RemoteFlags extends PluginFlags, TlsFiles {
  readonly header?: readonly string[];
  readonly timeout?: number;
  readonly connectTimeout: number;
  readonly maxMessageBytes?: number;
  readonly authority?: string;
  readonly tls?: boolean;
  readonly serverName?: string;
  readonly insecure?: boolean;
}

/** The server that a command talks to. Disposal closes the channel. */
export interface Remote extends AsyncDisposable {
  readonly channel: Channel;
  readonly registry: Registry;
  /** What the flags ask of each call. */
  readonly callOptions: { readonly metadata: Metadata; readonly timeoutMs: number | undefined };
}

/** For the command's own questions, about health or the schema, unless `--timeout` says otherwise. */
export const QUESTION_TIMEOUT_MS = 20_000;

const TLS_FLAGS = ['tls', 'ca', 'cert', 'key', 'pfx', 'serverName'] as const;

export function addRemoteFlags(command: Command): Command {
  return command
    .optionsGroup('Connection:')
    .addOption(listOption('-H, --header <name:value>', 'metadata to send, in base64 if the name ends in -bin'))
    .addOption(durationOption('--timeout <time>', 'the deadline of each call, such as 500ms or 5s'))
    .addOption(durationOption('--connect-timeout <time>', 'the time allowed for connecting', '10s'))
    .addOption(countOption('--max-message-bytes <n>', 'the largest message to accept (default: 4194304)', 2 ** 31 - 1))
    .option('--authority <name>', "the server's name in calls and for TLS")
    .addOption(pluginOption())
    .optionsGroup('Security (without these, only this machine can be reached):')
    .option('--tls', 'use TLS; implied by the next five')
    .option('--ca <file>', "the roots to trust in place of Node's own, as PEM")
    .option('--cert <file>', 'a client certificate, as PEM')
    .option('--key <file>', 'its private key, as PEM')
    .option('--pfx <file>', 'both, as PKCS #12; SWITCHYARD_PASSPHRASE opens it, or an encrypted key')
    .option('--server-name <name>', "the name that the server's certificate must have")
    .addOption(new Option('--insecure', 'use no encryption, wherever the server is').conflicts([...TLS_FLAGS]));
}

export function openRemote(address: string, flags: RemoteFlags): Promise<Remote> {
  return checkingInput(async () => {
    // It would be read as an IPv4 address in one number.
    if (/^\d+$/.test(address)) throw new TypeError(`A port alone is no address: write localhost:${address}`);
    const metadata = new Metadata(parseHeaders(flags.header ?? []));
    const registry = await loadRegistry(flags);
    const channel = createChannel(address, {
      registry,
      credentials: await credentialsOf(flags),
      authority: flags.authority,
      connectTimeoutMs: flags.connectTimeout,
      maxReceiveMessageBytes: flags.maxMessageBytes,
    });
    const callOptions = { metadata, timeoutMs: flags.timeout };
    return { channel, registry, callOptions, [Symbol.asyncDispose]: () => channel.close() };
  });
}

async function credentialsOf(flags: RemoteFlags): Promise<Credentials | undefined> {
  if (TLS_FLAGS.every((name) => flags[name] === undefined)) return flags.insecure ? insecure() : undefined;
  return readTls(flags, { serverName: flags.serverName, passphrase: process.env.SWITCHYARD_PASSPHRASE });
}

export async function readTls({ ca, cert, key, pfx }: TlsFiles, others: TlsOptions): Promise<Credentials> {
  const read = (path: string | undefined): Promise<Buffer> | undefined =>
    path === undefined ? undefined : readFileAs(path, (bytes) => bytes);
  return tls({ ca: await read(ca), cert: await read(cert), key: await read(key), pfx: await read(pfx), ...others });
}

/** Takes the request, or an iterable of them, and gives a promise of the reply, or a stream of them. */
export type RawCaller = (input: unknown, options: CallOptions) => Promise<Buffer> & AsyncIterable<Buffer>;

/** Calls a method whose messages are bytes, and whose shape is known only at run time. */
export function rawCaller(channel: Channel, method: Method): RawCaller {
  return createClient({ name: method.path, methods: { method } }, channel).method as RawCaller;
}
