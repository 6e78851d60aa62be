import type * as grpc from '@grpc/grpc-js';
import type { ChannelOptions } from '@switchyard/client';
import { printable } from '@switchyard/core/internal';

export type PortableOptions = Omit<ChannelOptions, 'registry'>;

const COMPRESSIONS = ['identity', 'deflate', 'gzip'];
const warnedNames = new Set<string>();

export type OptionReader = <T = number>(name: string) => T | undefined;

/** An option that has no counterpart gets one warning. */
export function translateOptions(source: grpc.ChannelOptions): PortableOptions {
  const unread = new Set(Object.keys(source).filter((name) => /^grpc[.-]/.test(name) && source[name] !== undefined));
  const options = readChannelOptions((name) => {
    unread.delete(name);
    return source[name];
  });
  for (const name of unread) {
    if (!warnedNames.has(name)) process.emitWarning(`Switchyard ignores the grpc-js option "${printable(name)}"`);
    warnedNames.add(name);
  }
  return options;
}

/** The values are checked when the channel is made. */
export function readChannelOptions(read: OptionReader): PortableOptions {
  const size = (name: string): number | undefined => (read(name) === -1 ? Number.POSITIVE_INFINITY : read(name));

  const intervalMs = read('grpc.keepalive_time_ms') ?? -1;
  const timeoutMs = read('grpc.keepalive_timeout_ms');
  const withoutCalls = read('grpc.keepalive_permit_without_calls') === 1;
  const compression = read('grpc.default_compression_algorithm');
  const maxAttempts = read('grpc-node.retry_max_attempts_limit');
  const userAgents = [read<string>('grpc.primary_user_agent'), read<string>('grpc.secondary_user_agent')];
  return {
    maxReceiveMessageBytes: size('grpc.max_receive_message_length'),
    maxSendMessageBytes: size('grpc.max_send_message_length'),
    authority: read<string>('grpc.default_authority'),
    userAgent: userAgents.join(' ').trim() || undefined,
    serviceConfig: read<string>('grpc.service_config'),
    compression: compression ? (COMPRESSIONS[compression] ?? String(compression)) : undefined,
    keepalive: intervalMs > 0 ? { intervalMs, timeoutMs, withoutCalls } : undefined,
    // To grpc-js, a backoff of 0 is the default one.
    backoff: {
      initialMs: read('grpc.initial_reconnect_backoff_ms') || undefined,
      maxMs: read('grpc.max_reconnect_backoff_ms') || undefined,
    },
    idleTimeoutMs: read('grpc.client_idle_timeout_ms'),
    maxAttempts: read('grpc.enable_retries') === 0 || maxAttempts === 0 ? 1 : maxAttempts,
    retryBufferBytes: read('grpc.retry_buffer_size'),
    retryBufferBytesPerCall: read('grpc.per_rpc_retry_buffer_size'),
  };
}
