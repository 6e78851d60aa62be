// What a channel's and a server's options have in common, in Switchyard's terms.
import { inspect } from 'node:util';
import { createDefaultRegistry, type Http2Options, type Registry } from '@switchyard/grpc';
import type { OptionReader } from '@switchyard/grpc-js/internal';
import { CompressionAlgorithms, LogVerbosity } from '../values/constants.js';
import { log } from '../values/logging.js';
import type { ChannelOptions } from '../values/options.js';

const KIB = 1024;
const MIB = KIB * KIB;
const MIN_WINDOW_BYTES = 65_535;
const MAX_INT32 = 2 ** 31 - 1;
/** grpc-js leaves metadata to Node's limit of 64 KiB, which this is safely above. */
const METADATA_BYTES = 256 * KIB;
const TEXT_OPTION = /authority|agent|override|service_config$/;

/** The least and the most that make sense, where those are not 0 and any number. */
const RANGES: Readonly<Record<string, readonly [least: number, most?: number]>> = {
  'grpc.default_compression_algorithm': [CompressionAlgorithms.identity, CompressionAlgorithms.gzip],
  'grpc.keepalive_timeout_ms': [1],
};
const reportedNames = new Set<string>();

/** An option that is null is not set. */
export function readerOf(options: ChannelOptions): OptionReader {
  return (name) => {
    const value = options[name] ?? undefined;
    if (value === undefined || value === '') return undefined;
    return TEXT_OPTION.test(name) ? value : numberOf(name, value);
  };
}

/** Numbers often come from the environment, as text or as NaN. grpc-js starts with any value, so a bad one is only logged. */
function numberOf(name: string, value: unknown): number | undefined {
  const number = Math.min(Math.ceil(Number(value)), Number.MAX_SAFE_INTEGER);
  // It is how gRPC says "no limit" or "never", which for all but these is the default.
  if (number === -1) return name.endsWith('_message_length') ? number : undefined;
  const [least = 0, most = Number.MAX_SAFE_INTEGER] = RANGES[name] ?? [];
  if (number >= least && number <= most) return number;
  if (!reportedNames.has(name))
    log(LogVerbosity.ERROR, `The option "${name}" cannot be ${inspect(value)}, and is ignored`);
  reportedNames.add(name);
  return undefined;
}

export function maxMetadataBytes(read: OptionReader): number {
  return Math.min(Math.max(read('grpc.max_metadata_size') ?? 0, METADATA_BYTES), MAX_INT32);
}

export function http2Options(read: OptionReader): Http2Options {
  const within = (value: number | undefined, least: number, most: number): number | undefined =>
    value === undefined ? undefined : Math.min(Math.max(value, least), most);
  const window = within(read('grpc-node.flow_control_window'), MIN_WINDOW_BYTES, MAX_INT32);
  const sessionMib = within(read('grpc-node.max_session_memory'), 1, MAX_INT32);
  return {
    streamWindowBytes: window,
    maxBufferedBytes: sessionMib && sessionMib * MIB,
    maxConcurrentStreams: within(read('grpc.max_concurrent_streams'), 1, MAX_INT32),
    maxHeaderListBytes: maxMetadataBytes(read),
    proxy: read('grpc.enable_http_proxy') === 0 ? false : undefined,
    // grpc-js does not police pings, and its clients are set up accordingly.
    minPingIntervalMs: 0,
    allowPingsWithoutCalls: true,
  };
}

/** A program has few sets of options, however many channels it makes. */
const registries = new Map<string, Registry>();

export function registryFor(read: OptionReader): Registry {
  const http2 = http2Options(read);
  const key = JSON.stringify(http2);
  const registry = registries.get(key) ?? createDefaultRegistry({ http2 });
  registries.set(key, registry);
  return registry;
}
