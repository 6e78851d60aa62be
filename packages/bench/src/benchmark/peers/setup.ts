// What the benchmark and its peer processes say to one another, as one line of JSON each way for each command.

/** How a server and its client are made. */
export interface Setup {
  readonly address: string;
  readonly tls?: { readonly ca: string; readonly cert: string; readonly key: string } | undefined;
  /** Each call has a deadline and ten metadata entries, one of them new, and passes an interceptor on each side. */
  readonly withMetadata?: boolean | undefined;
  /** For a server that can speak only one version of HTTP on a port. */
  readonly http1?: boolean | undefined;
  readonly borrowed?: boolean | undefined;
  readonly byReference?: boolean | undefined;
  readonly withoutPolling?: boolean | undefined;
  /** Each Node process holds this many objects throughout, as an application would. */
  readonly heapObjects?: number | undefined;
  readonly connections?: number | undefined;
  readonly maxMessageBytes?: number | undefined;
}

export interface Load {
  readonly shape: 'unary' | 'nested' | 'down' | 'up' | 'ping-pong';
  readonly payloadBytes: number;
  readonly inFlight: number;
}

export type Command =
  /** Answered with the address. */
  | { readonly do: 'serve'; readonly setup: Setup }
  | { readonly do: 'connect'; readonly setup: Setup }
  /** Answered with a `Tally`. A thorough run compares every byte of every reply, and others a few. */
  | { readonly do: 'run'; readonly load: Load; readonly ms: number; readonly thorough: boolean }
  /** Opens this many two-way streams and leaves them idle. */
  | { readonly do: 'hold'; readonly streams: number }
  /** Answered with a `Usage`. */
  | { readonly do: 'usage' }
  /** Answered with a `Footprint`. */
  | { readonly do: 'footprint' };

export interface Tally {
  readonly count: number;
  readonly ms: number;
  /** Zero for one-way streams, whose messages have no round trip. */
  readonly p50Micros: number;
  readonly p99Micros: number;
}

export interface Usage {
  readonly cpuMicros: number;
  readonly peakBytes: number;
}

/** After a full garbage collection. */
export interface Footprint {
  /** The heap and the buffers that it refers to. */
  readonly heldBytes: number;
  readonly residentBytes: number;
}
