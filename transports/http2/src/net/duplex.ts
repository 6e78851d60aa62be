import type { Duplex } from 'node:stream';
import type { Binding, SecurityLevel, TransportProvider } from '@switchyard/core';
import { parseLazily } from '@switchyard/core/internal';
import * as z from 'zod/mini';
import english from 'zod/v4/locales/en.js';
import { aFunction, type DialContext, type Http2Options, settingsFrom } from '../options.js';
import type { Carrier } from './carrier.js';
import { createProvider } from './provider.js';

/** How to get the byte streams over which `createDuplexTransport` speaks HTTP/2. */
export interface DuplexTransportOptions {
  /** The address type, such as `ws`. */
  readonly type: string;
  /** Throws an error that shows the right spelling if the endpoint is malformed. Default: only an empty one is. */
  validate?(endpoint: string): void;
  /**
   * Opens a link of bytes, which the transport destroys when it is done. The link should not keep the process
   * alive: its `unref` is called if it has one. Leave this out of a transport that only serves.
   */
  dial?(endpoint: string, context: DialContext): Duplex | Promise<Duplex>;
  /** Starts listening, and passes each link to `accept`. Leave this out of a transport that only dials. */
  listen?(endpoint: string, accept: (link: Duplex) => void): Binding | Promise<Binding>;
  /** The server's name, which its certificate must match, if the endpoint has one. Default: the host in `host:port` or a URL. */
  authorityOf?(endpoint: string): string | undefined;
  /** Whether the links stay on this machine, which the default `local()` credentials require. Default: false. */
  readonly isLocal?: boolean | ((endpoint: string) => boolean) | undefined;
  /** What the links guarantee by themselves. With `tls()` credentials, TLS runs over them. Default: `'none'`. */
  readonly securityLevel?: SecurityLevel | undefined;
  readonly http2?: Http2Options | undefined;
}

/** Makes a transport from any way of dialling and accepting a Duplex, by running gRPC's HTTP/2 protocol over it. */
export function createDuplexTransport(options: DuplexTransportOptions): TransportProvider {
  parseLazily(english, optionsSchema, options, 'Duplex transport options');
  const { type, isLocal, securityLevel = 'none' } = options;
  const carrier: Carrier = {
    type,
    securityLevel,
    validate(endpoint) {
      if (options.validate !== undefined) options.validate(endpoint);
      else if (endpoint === '') throw new TypeError(`write it as ${type}:endpoint`);
    },
    authorityOf: options.authorityOf?.bind(options),
    isLocal: typeof isLocal === 'boolean' ? () => isLocal : isLocal,
    dial(endpoint, context) {
      if (options.dial === undefined) throw new Error(`${type}: addresses can be listened on, but not dialled`);
      return options.dial(endpoint, context);
    },
    async listen(endpoint, accept) {
      if (options.listen === undefined) throw new Error(`${type}: addresses can be dialled, but not listened on`);
      const binding = await options.listen(endpoint, accept);
      if (binding?.endpoint === undefined && typeof Object(binding).address === 'string') {
        process.emitWarning(`The listen of ${type}: returned an address, which is ignored: return { endpoint, close }`);
      }
      return binding;
    },
  };
  return createProvider(carrier, settingsFrom(options.http2));
}

function optionsSchema(): z.ZodMiniType<unknown> {
  return z.strictObject({
    type: z.string(),
    validate: z.optional(aFunction()),
    dial: z.optional(aFunction()),
    listen: z.optional(aFunction()),
    authorityOf: z.optional(aFunction()),
    isLocal: z.optional(z.union([z.boolean(), aFunction()], 'expected a boolean or a function')),
    securityLevel: z.optional(z.enum(['none', 'integrity', 'privacy'])),
    http2: z.optional(z.unknown()),
  });
}
