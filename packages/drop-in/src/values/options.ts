import type { CompressionAlgorithms } from './constants.js';
import type { Untyped } from './untyped.js';

type TextOption =
  `grpc.${'default_authority' | 'ssl_target_name_override' | 'service_config' | `${'primary' | 'secondary'}_user_agent`}`;

type NumberOption =
  | `grpc.keepalive_${'time_ms' | 'timeout_ms' | 'permit_without_calls'}`
  | `grpc.max_${'send' | 'receive'}_message_length`
  | `grpc.max_connection_${'age' | 'age_grace' | 'idle'}_ms`
  | `grpc.${'initial' | 'max'}_reconnect_backoff_ms`
  | `grpc.enable_${'channelz' | 'http_proxy' | 'retries'}`
  | `grpc.${'per_rpc_' | ''}retry_buffer_size`
  | 'grpc.client_idle_timeout_ms'
  | 'grpc.dns_min_time_between_resolutions_ms'
  | 'grpc.max_concurrent_streams'
  | 'grpc.service_config_disable_resolution'
  | 'grpc.use_local_subchannel_pool'
  | `grpc-node.${'flow_control_window' | 'max_session_memory' | 'retry_max_attempts_limit' | 'tls_enable_trace'}`;

/** The options of a channel or a server. Other names are allowed, for libraries that pass their own along. */
export interface ChannelOptions extends Partial<Record<TextOption, string> & Record<NumberOption, number>> {
  'grpc.default_compression_algorithm'?: CompressionAlgorithms;
  [name: string]: Untyped;
}

/** One key, which names a balancer, with that balancer's settings. */
export interface LoadBalancingConfig {
  [balancer: string]: object;
}

/** When a failed call is tried again. Durations are strings of seconds, such as `"0.5s"`. */
export interface RetryPolicy {
  maxAttempts: number;
  retryableStatusCodes: (number | string)[];
  initialBackoff: string;
  maxBackoff: string;
  backoffMultiplier: number;
}

/** What holds for the methods that `name` matches. */
export interface MethodConfig {
  name: { service?: string; method?: string }[];
  timeout?: { seconds: number; nanos: number };
  waitForReady?: boolean;
  retryPolicy?: RetryPolicy;
  hedgingPolicy?: { maxAttempts: number; hedgingDelay?: string; nonFatalStatusCodes?: (number | string)[] };
  maxRequestBytes?: number;
  maxResponseBytes?: number;
}

/** What the option `grpc.service_config` holds, as JSON. */
export interface ServiceConfig {
  methodConfig: MethodConfig[];
  loadBalancingConfig: LoadBalancingConfig[];
  loadBalancingPolicy?: string;
  retryThrottling?: { maxTokens: number; tokenRatio: number };
}
