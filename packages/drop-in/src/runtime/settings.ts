// What a channel's and a server's options have in common, in Switchyard's terms.
import { createDefaultRegistry, type Http2Options, type Registry } from '@switchyard/grpc';
import type { OptionReader } from '@switchyard/grpc-js/internal';
import type { ChannelOptions } from '../values/options.js';

const KIB = 1024;
const MIB = KIB * KIB;
const MIN_WINDOW_BYTES = 65_535;
const MAX_INT32 = 2 ** 31 - 1;
/** grpc-js leaves metadata to Node's limit of 64 KiB, which this is safely above. */
const METADATA_BYTES = 256 * KIB;
const TEXT_OPTION = /authority|agent|override|service_config$/;

/** Numbers often come from the environment as text, and an option that is null is not set. */
export function readerOf(options: ChannelOptions): OptionReader {
  return (name) => {
    const value = options[name] ?? undefined;
    if (value === undefined || TEXT_OPTION.test(name)) return value === '' ? undefined : value;
    if (Number.isNaN(Number(value))) throw new TypeError(`The option "${name}" must be a number`);
    return Number(value);
  };
}

export function maxMetadataBytes(read: OptionReader): number {
  return Math.min(Math.max(read('grpc.max_metadata_size') ?? 0, METADATA_BYTES), MAX_INT32);
}

export function http2Options(read: OptionReader): Http2Options {
  const within = (value: number | undefined, least: number, most: number): number | undefined =>
    value === undefined ? undefined : Math.min(Math.max(Math.floor(value), least), most);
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
