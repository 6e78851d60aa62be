import type { Peer } from '../../contract/connection.js';
import type { Acceptor, Binding, Listener, ListenOptions, TransportProvider } from '../../contract/provider.js';
import { checkOptionNames } from '../../util/options.js';
import { holdProcess } from '../../util/timer.js';
import { beyondMachine, type Credentials, refuseTls, type SecurityLevel } from '../../values/credentials.js';
import { MessageClientConnection } from './client-connection.js';
import { LinkAcceptor } from './link-acceptor.js';
import type { MessageDialContext, MessageLink } from './message-link.js';
import { MAX_FRAME_BYTES, MIN_FRAME_BYTES } from './protocol.js';

/** How to make the links of one type of address. */
export interface MessageTransportOptions {
  /** The address type, such as `nats`. */
  readonly type: string;
  /** Throws an error that shows the right spelling if the endpoint is malformed. Default: only an empty one is. */
  validate?(endpoint: string): void;
  /** Opens a link, which should not keep the process alive. Leave this out of a transport that only serves. */
  dial?(endpoint: string, context: MessageDialContext): MessageLink | Promise<MessageLink>;
  /**
   * Starts listening, and passes each link to `accept`. The library keeps the process alive meanwhile. Leave this
   * out of a transport that only dials.
   */
  listen?(
    endpoint: string,
    accept: (link: MessageLink) => void,
    context: Pick<ListenOptions, 'credentials' | 'onHandshakeFailure'>,
  ): Binding | Promise<Binding>;
  /** The largest frame that `send` takes, 64 or more. Larger messages are split. Default, and the most used: 65,536. */
  readonly maxFrameBytes?: number | undefined;
  /** Whether the links stay on this machine, which the default `local()` credentials require. Default: false. */
  readonly isLocal?: boolean | ((endpoint: string) => boolean) | undefined;
  /** The server's name, if the endpoint has one. Default: the host in `host:port` or a URL. */
  authorityOf?(endpoint: string): string | undefined;
  /** What the links guarantee by themselves. Default: `'none'`. */
  readonly securityLevel?: SecurityLevel | undefined;
  /** Whether `dial` and `listen` honour the `tls()` credentials in their context. Default: those are refused. */
  readonly tls?: boolean | undefined;
}

const isFunction = (value: unknown): boolean => typeof value === 'function';

/** What each option must be. Core has no schema library. */
const OPTIONS: Readonly<Record<string, readonly [string, (value: unknown) => boolean]>> = {
  type: ['a string', (value) => typeof value === 'string'],
  validate: ['a function', isFunction],
  dial: ['a function', isFunction],
  listen: ['a function', isFunction],
  maxFrameBytes: [
    `a whole number of at least ${MIN_FRAME_BYTES}`,
    (value) => (Number.isInteger(value) || value === Number.POSITIVE_INFINITY) && (value as number) >= MIN_FRAME_BYTES,
  ],
  isLocal: ['a boolean or a function', (value) => typeof value === 'boolean' || isFunction(value)],
  authorityOf: ['a function', isFunction],
  securityLevel: ['none, integrity or privacy', (value) => /^(none|integrity|privacy)$/.test(value as string)],
  tls: ['a boolean', (value) => typeof value === 'boolean'],
};

/**
 * Makes a transport from any link that carries frames of bytes in order, such as a WebSocket or a subject on a
 * broker. It adds the handshake, multiplexing, flow control, splitting, batching, pings and draining.
 *
 * @example
 * declare function openLink(subject: string, signal: AbortSignal): Promise<MessageLink>;
 * const broker = createMessageTransport({ type: 'broker', dial: (subject, { signal }) => openLink(subject, signal) });
 * createChannel('broker:orders', { registry: createDefaultRegistry().register(broker), credentials: insecure() });
 */
export function createMessageTransport(options: MessageTransportOptions): TransportProvider {
  checkOptions(options);
  const { type, isLocal } = options;
  return {
    type,
    capabilities: { bytes: true, ping: true },
    validate(endpoint) {
      if (options.validate !== undefined) options.validate(endpoint);
      else if (endpoint === '') throw new TypeError(`write it as ${type}:endpoint`);
    },
    ...(options.authorityOf && { authorityOf: options.authorityOf.bind(options) }),
    ...(isLocal !== undefined && { isLocal: (endpoint: string) => staysLocal(options, endpoint) }),
    connect({ endpoint, credentials, authority, pool }, events) {
      const dial = options.dial?.bind(options);
      if (dial === undefined) throw new Error(`${type}: addresses can be listened on, but not dialled`);
      checkCredentials(options, endpoint, credentials);
      const peer = describePeer(options, endpoint, '', credentials);
      const settings = { peer, pool, frameBytes: frameBytesOf(options) };
      return new MessageClientConnection(settings, events, (signal) =>
        dial(endpoint, { signal, authority, credentials }),
      );
    },
    listen: (listenOptions, accept) => listen(options, listenOptions, accept),
  };
}

async function listen(options: MessageTransportOptions, given: ListenOptions, accept: Acceptor): Promise<Listener> {
  if (options.listen === undefined) throw new Error(`${options.type}: addresses can be dialled, but not listened on`);
  const { credentials, onHandshakeFailure } = given;
  let { endpoint } = given;
  checkCredentials(options, endpoint, credentials);
  const acceptor = new LinkAcceptor({ ...given, accept, frameBytes: frameBytesOf(options) });
  const onLink = (link: MessageLink): void => acceptor.serve(link, describePeer(options, '', endpoint, credentials));
  let binding: Binding;
  try {
    binding = await options.listen(endpoint, onLink, { credentials, onHandshakeFailure });
    if (!isFunction(binding?.close)) throw new TypeError('listen must return { close }, or a promise of that');
    // A socket server has an address too, which is a method.
    if (binding.endpoint === undefined && typeof Reflect.get(binding, 'address') === 'string') {
      await binding.close();
      throw new TypeError('listen must return { endpoint, close }, not { address, close }');
    }
  } catch (error) {
    acceptor.close();
    throw error;
  }
  endpoint = binding.endpoint ?? endpoint;
  const hold = holdProcess();
  let closing: Promise<void> | undefined;
  const close = async (): Promise<void> => {
    acceptor.close();
    try {
      await binding.close();
    } finally {
      hold.cancel();
    }
  };
  return { address: `${options.type}:${endpoint}`, close: () => (closing ??= close()) };
}

function frameBytesOf({ maxFrameBytes = MAX_FRAME_BYTES }: MessageTransportOptions): number {
  return Math.min(maxFrameBytes, MAX_FRAME_BYTES);
}

/** Only `true` will do: the promise of an async function says nothing. */
function staysLocal({ isLocal }: MessageTransportOptions, endpoint: string): boolean {
  return (typeof isLocal === 'function' ? isLocal(endpoint) : isLocal) === true;
}

function checkCredentials(options: MessageTransportOptions, endpoint: string, credentials: Credentials): void {
  const { type, tls } = options;
  if (!tls) refuseTls(credentials, type);
  if (credentials.kind !== 'local' || staysLocal(options, endpoint)) return;
  throw beyondMachine(`${type}:${endpoint}`, tls ? undefined : 'pass insecure() to allow that');
}

function describePeer(options: MessageTransportOptions, far: string, near: string, credentials: Credentials): Peer {
  const { type, securityLevel = 'none' } = options;
  return {
    address: `${type}:${far}`,
    localAddress: `${type}:${near}`,
    securityLevel: credentials.kind === 'tls' ? 'privacy' : securityLevel,
  };
}

function checkOptions(options: MessageTransportOptions): void {
  const invalid = (problem: string): Error => new TypeError(`Invalid message transport options: ${problem}`);
  if (options?.type === undefined) throw invalid('give the address type, as in { type: "nats", dial, listen }');
  checkOptionNames(options, Object.keys(OPTIONS), 'message transport options');
  for (const [name, [expected, isValid]] of Object.entries(OPTIONS)) {
    const value: unknown = Reflect.get(options, name);
    if (value !== undefined && !isValid(value)) throw invalid(`${name} must be ${expected}`);
  }
  if (options.dial === undefined && options.listen === undefined) throw invalid('give dial, listen or both');
}
