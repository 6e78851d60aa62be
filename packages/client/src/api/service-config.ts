/**
 * A gRPC service config, as in its JSON form. Durations are strings of seconds, such as `"0.5s"`.
 * Fields that Switchyard does not know are ignored, as the standard requires.
 */
export interface ServiceConfig {
  /** Objects of one key each, such as `{ round_robin: {} }`. The first whose balancer is known is used. */
  readonly loadBalancingConfig?: readonly Readonly<Record<string, unknown>>[];
  readonly loadBalancingPolicy?: string;
  readonly methodConfig?: readonly {
    /** `[{}]` matches every method. */
    readonly name?: readonly { readonly service?: string; readonly method?: string }[];
    readonly timeout?: string | { readonly seconds?: number | string; readonly nanos?: number };
    readonly waitForReady?: boolean;
    readonly maxRequestMessageBytes?: number;
    readonly maxResponseMessageBytes?: number;
    readonly retryPolicy?: {
      readonly maxAttempts: number;
      readonly initialBackoff: string;
      readonly maxBackoff: string;
      readonly backoffMultiplier: number;
      readonly retryableStatusCodes: readonly (string | number)[];
    };
    readonly hedgingPolicy?: {
      readonly maxAttempts: number;
      readonly hedgingDelay?: string;
      readonly nonFatalStatusCodes?: readonly (string | number)[];
    };
  }[];
  readonly retryThrottling?: { readonly maxTokens: number; readonly tokenRatio: number };
  /** Turns on health checking under any balancer but pick_first. `""` asks about the whole server. */
  readonly healthCheckConfig?: { readonly serviceName?: string };
}
