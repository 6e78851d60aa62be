import { type Channel, type ChannelOptions, createChannel } from '@switchyard/client';
import { type Credentials, insecure, type TlsOptions } from '@switchyard/core';
import { hostOf } from '@switchyard/core/internal';
import { type OptionReader, readChannelOptions } from '@switchyard/grpc-js/internal';
import type { ClientTls } from '../client/channel-credentials.js';
import { unsupported } from '../values/unsupported.js';
import { withPort, withScheme } from './addresses.js';
import { hideIfAsked } from './hidden.js';
import { failingResolver, grpcJsDns } from './resolvers.js';
import { maxMetadataBytes, registryFor } from './settings.js';
import { tracingObservers } from './tracing.js';

const MIN_IDLE_MS = 1000;
/** In grpc-js its weights come from ORCA's load reports, which Switchyard's balancer of that name does not read. */
const MISSING_BALANCER = /"(weighted_round_robin)"\s*:/;

/** A Switchyard channel that behaves as grpc-js's would, given the same. */
export function openChannel(given: string, tls: ClientTls | undefined, read: OptionReader): Channel {
  if (given.startsWith('xds:')) throw unsupported(`The xDS target "${given}"`);
  const target = withScheme(given).replace(
    /^(ipv[46]:)(.*)/,
    (_all, scheme: string, hosts: string) => scheme + hosts.split(',').map(withPort).join(),
  );
  const options = optionsFor(target, tls, read);
  let channel: Channel;
  try {
    channel = createChannel(target, options);
  } catch (error) {
    // If it was an option that was wrong, this throws again.
    channel = createChannel(`invalid:${given}`, { ...options, resolvers: [failingResolver(error)] });
  }
  hideIfAsked(channel, read);
  return channel;
}

function optionsFor(target: string, tls: ClientTls | undefined, read: OptionReader): ChannelOptions {
  const options = readChannelOptions(read);
  const balancer = MISSING_BALANCER.exec(String(options.serviceConfig))?.[1];
  if (balancer !== undefined) throw unsupported(`The balancer ${balancer}`);
  const { idleTimeoutMs } = options;
  return {
    ...options,
    registry: registryFor(read),
    credentials: tls === undefined ? insecure() : secureCredentials(target, tls, read),
    resolvers: [grpcJsDns(read)],
    observers: tracingObservers('channel'),
    maxMetadataBytes: maxMetadataBytes(read),
    idleTimeoutMs: idleTimeoutMs === undefined ? undefined : Math.max(idleTimeoutMs, MIN_IDLE_MS),
  };
}

function secureCredentials(target: string, tls: ClientTls, read: OptionReader): Credentials {
  // To grpc-js, `grpc.default_authority` has no bearing on the name that the certificate must have.
  const dialled = /^dns:(?:.*\/)?(.+)$/.exec(target)?.[1];
  const options: TlsOptions = {
    serverName: read<string>('grpc.ssl_target_name_override') ?? (dialled && hostOf(dialled)),
    node: {
      ...tls,
      rejectUnauthorized: tls.rejectUnauthorized ?? process.env.NODE_TLS_REJECT_UNAUTHORIZED !== '0',
      enableTrace: Boolean(read('grpc-node.tls_enable_trace')),
    },
    // Only a transport that cannot heed `node` gets to this, and it must not fall back on the default roots.
    verify: () => new Error('this transport cannot use the TLS credentials of grpc-js'),
  };
  return { kind: 'tls', options, update() {} };
}
