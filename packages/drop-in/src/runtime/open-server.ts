import type { TlsOptions as NodeTlsOptions, SecureContextOptions } from 'node:tls';
import { inspect } from 'node:util';
import { type Credentials, insecure, type Pem, type TlsOptions } from '@switchyard/core';
import { printable } from '@switchyard/core/internal';
import { type OptionReader, readChannelOptions } from '@switchyard/grpc-js/internal';
import type { HandlerContext } from '@switchyard/server';
import { handlerOfRuns, parseServerOptions, type RunFactory, RunningServer } from '@switchyard/server/internal';
import type { ServerCredentials } from '../server/server-credentials.js';
import { LogVerbosity } from '../values/constants.js';
import { log } from '../values/logging.js';
import { unsupported } from '../values/unsupported.js';
import { hideIfAsked } from './hidden.js';
import { maxMetadataBytes, registryFor } from './settings.js';
import { tracingObservers } from './tracing.js';

/** To grpc-js, this many milliseconds mean never. */
const NEVER_MS = 2 ** 31 - 1;

/** A Switchyard server that behaves as grpc-js's would. Handlers come and go by path, so all are its fallback's. */
export function openServer(read: OptionReader, createRun: RunFactory): RunningServer {
  if (read('grpc.server_call_metric_recording')) throw unsupported('grpc.server_call_metric_recording (ORCA)');
  const { maxReceiveMessageBytes, maxSendMessageBytes, keepalive } = readChannelOptions(read);
  const duration = (name: string, least: number): number | undefined => {
    const ms = read(name) ?? NEVER_MS;
    return ms >= NEVER_MS ? undefined : Math.max(ms, least);
  };
  const server = new RunningServer(
    parseServerOptions({
      registry: registryFor(read),
      fallback: handlerOfRuns(createRun),
      onError: logFailure,
      observers: tracingObservers('server'),
      maxReceiveMessageBytes,
      maxSendMessageBytes,
      maxMetadataBytes: maxMetadataBytes(read),
      keepalive: keepalive && { ...keepalive, withoutCalls: true },
      maxConnectionIdleMs: duration('grpc.max_connection_idle_ms', 1),
      maxConnectionAgeMs: duration('grpc.max_connection_age_ms', 1),
      maxConnectionAgeGraceMs: duration('grpc.max_connection_age_grace_ms', 0),
    }),
  );
  hideIfAsked(server, read);
  return server;
}

export function listeningCredentials(theirs: ServerCredentials, read: OptionReader): Credentials {
  const handshake = theirs._getConstructorOptions();
  if (handshake === null) return insecure();
  const enableTrace = Boolean(read('grpc-node.tls_enable_trace'));
  let known: { context: SecureContextOptions | null; options: TlsOptions } | undefined;
  return {
    kind: 'tls',
    get options() {
      const context = theirs._getSecureContextOptions();
      if (known?.context !== context) known = { context, options: tlsOptions({ ...handshake, enableTrace }, context) };
      return known.options;
    },
    update() {},
  };
}

/** With no context there is no certificate, and so every handshake fails. */
function tlsOptions(
  { requestCert, rejectUnauthorized, ...handshake }: NodeTlsOptions,
  context: SecureContextOptions | null,
): TlsOptions {
  const first = (pems: unknown): Pem => ([pems].flat()[0] as Pem | undefined) ?? '';
  const whenAsked = rejectUnauthorized === false ? 'optional' : 'required';
  return {
    cert: first(context?.cert),
    key: first(context?.key),
    clientCertificate: requestCert ? whenAsked : 'none',
    node: { ca: undefined, cert: undefined, key: undefined, ...handshake, ...context },
  };
}

function logFailure(error: unknown, { method }: HandlerContext): void {
  const lines = inspect(error).split('\n').map(printable);
  log(LogVerbosity.ERROR, [`The handler for ${printable(method.path)} threw:`, ...lines].join('\n  '));
}
