import {
  type CallHead,
  type ClientConnection,
  Code,
  type Codec,
  type Connection,
  type Credentials,
  createBufferPool,
  type Limits,
  type Listener,
  Metadata,
  type ShutdownReason,
  type Status,
} from '@switchyard/core';
import { DEFAULT_LIMITS } from '@switchyard/core/internal';
import type { Relay } from '../subject.js';
import { type Call, ClientEnd, ServerEnd } from './ends.js';
import { check, showStatus } from './expect.js';
import { type Note, payload } from './notes.js';
import { ALL_MESSAGES, credentialsOf, type Trial } from './trial.js';

/** The server answers calls to this path by itself, with what it is sent. */
export const ECHO_PATH = '/conformance.Contract/Echo';
export const AUTHORITY = 'localhost';
export const STOP: Status = { code: Code.CANCELLED, message: 'the case cancelled the call' };
export const GONE: Status = { code: Code.UNAVAILABLE, message: 'the case closed the connection' };
export const DRAIN: ShutdownReason = { status: GONE, reconnect: true };

const UNNOTICED_MS = 250;

export interface CallOptions {
  readonly head?: Partial<CallHead>;
  /** The client's. */
  readonly limits?: Partial<Limits>;
  readonly codec?: Codec<Note>;
  /** Leaves it to the case to request messages, on both sides. */
  readonly paused?: boolean;
}

/** One side of a connection at the level of the contract. */
export class Side<C extends Connection = Connection> {
  connection!: C;
  isReady = false;
  reason: ShutdownReason | undefined;
  isTerminated = false;
  /** On the server: the calls that have arrived, oldest first. */
  readonly calls: ServerEnd[] = [];

  constructor(
    private readonly t: Trial,
    readonly name: string,
  ) {}

  onReady(): void {
    this.isReady = true;
  }

  onShutdown(reason: ShutdownReason): void {
    this.reason = reason;
  }

  onTerminated(): void {
    this.isTerminated = true;
  }

  async becomesReady(): Promise<void> {
    await this.t.until(`${this.name} to become ready`, () => this.isReady || this.reason);
    check(this.isReady, `${this.name} to become ready`, `it shut down with ${showStatus(this.reason?.status ?? GONE)}`);
  }

  async shutsDown(): Promise<ShutdownReason> {
    await this.t.until(`onShutdown on ${this.name}`, () => this.reason);
    return this.reason as ShutdownReason;
  }

  async terminates(): Promise<ShutdownReason> {
    await this.t.until(`onTerminated on ${this.name}`, () => this.isTerminated);
    return this.reason as ShutdownReason;
  }

  /** Resolves with the failure, if there is one. */
  ping(): Promise<Status | undefined> {
    return this.t.wait(`the ping of ${this.name} to call back`, new Promise((done) => this.connection.ping(done)));
  }
}

export interface Host {
  readonly listener: Listener;
  readonly accepted: Side[];
  /** For a subject without connections: the calls of them all. */
  readonly pooled: Side;
}

export interface HostOptions {
  readonly address?: string;
  readonly credentials?: Credentials;
  readonly limits?: Partial<Limits>;
}

export function endpointOf(address: string): string {
  return address.slice(address.indexOf(':') + 1);
}

export async function listen(
  t: Trial,
  { address, credentials = credentialsOf(t.subject, 'server'), limits }: HostOptions = {},
): Promise<Host> {
  const accepted: Side[] = [];
  const pooled = new Side(t, 'the server');
  const endpoint = endpointOf(address ?? (await t.wait('a fresh address', t.subject.address())));
  const options = { endpoint, credentials, limits: { ...DEFAULT_LIMITS, ...limits }, pool: createBufferPool() };
  const listening = t.provider.listen(options, (connection) => {
    const side = new Side(t, 'the server’s connection');
    side.connection = connection;
    accepted.push(side);
    return {
      onShutdown: (reason) => side.onShutdown(reason),
      onTerminated: () => side.onTerminated(),
      onStream(stream, head) {
        const end = new ServerEnd(t, stream, head);
        if (head.path === ECHO_PATH) echo(end);
        (t.subject.connections === false ? pooled : side).calls.push(end);
        return end;
      },
    };
  });
  return { listener: await t.wait('listen to succeed', listening), accepted, pooled };
}

function echo(end: ServerEnd): void {
  end.during = { message: (bytes) => end.send(bytes), halfClose: () => end.close(Code.OK) };
  end.stream.request(ALL_MESSAGES);
}

/** Starts connecting. It throws if the provider does. */
export function dial(
  t: Trial,
  address: string,
  credentials = credentialsOf(t.subject, 'client'),
): Side<ClientConnection> {
  const side = new Side<ClientConnection>(t, 'the client’s connection');
  const options = { endpoint: endpointOf(address), credentials, authority: AUTHORITY, pool: createBufferPool() };
  side.connection = t.provider.connect(options, side);
  return side;
}

/** Checks that connecting fails in either of the two allowed ways, and returns the status if it was by events. */
export async function failsToConnect(
  t: Trial,
  address: string,
  credentials?: Credentials,
): Promise<Status | undefined> {
  let side: Side;
  try {
    side = dial(t, address, credentials);
  } catch {
    return undefined;
  }
  await t.until('connecting to fail', () => side.isReady || side.reason);
  check(!side.isReady, 'connecting to fail', 'the connection became ready');
  return (await side.terminates()).status;
}

/** An address that is well formed, and that nobody listens on. */
export async function vacantAddress(t: Trial): Promise<string> {
  const { listener } = await listen(t);
  await t.wait('the listener to close', listener.close());
  return listener.address;
}

export async function openRelay(t: Trial, address: string): Promise<Relay | undefined> {
  const relay = await t.wait('the relay to start', t.subject.relay?.(address));
  t.defer(() => {
    relay?.cut();
    return relay?.close();
  }, 'the relay to close');
  return relay;
}

/** Breaks the newest connection. A server behind a broker cannot see that, so the suite stands in for its keepalive. */
export function cut(t: Trial, relay: Relay): void {
  const server = t.monitor.connectionsOf('server').at(-1);
  relay.cut();
  if (!t.provider.capabilities.ping) return;
  const timer = setTimeout(() => server?.reason ?? server?.close({ ...GONE, code: Code.CANCELLED }), UNNOTICED_MS);
  t.defer(() => clearTimeout(timer));
}

export function openStream(
  t: Trial,
  side: Side<ClientConnection>,
  { head, limits, codec, paused }: CallOptions = {},
): ClientEnd {
  const end = new ClientEnd(t);
  const fullHead: CallHead = {
    path: '/conformance.Contract/Call',
    authority: AUTHORITY,
    metadata: new Metadata(),
    timeoutMs: undefined,
    contentSubtype: undefined,
    compression: undefined,
    ...head,
  };
  end.codec = codec ?? end.codec;
  end.stream = side.connection.openStream(fullHead, { ...DEFAULT_LIMITS, ...limits }, end);
  if (!paused) end.stream.request(ALL_MESSAGES);
  return end;
}

/** A connection, with both of its ends in hand. */
export class ConnectionPair {
  constructor(
    private readonly t: Trial,
    readonly host: Host,
    readonly client: Side<ClientConnection>,
    readonly server: Side,
  ) {}

  /** Starts a call, without waiting for the server to see it. */
  open(options?: CallOptions): ClientEnd {
    return openStream(this.t, this.client, options);
  }

  async call(options: CallOptions = {}): Promise<Call> {
    const { calls } = this.server;
    const index = calls.length;
    const client = this.open(options);
    const hasOneRequest = this.t.subject.clientStreams === false;
    if (hasOneRequest) client.sendOnlyRequest();
    await client.sees('its call reach the server', () => calls.length > index);
    const server = calls[index] as ServerEnd;
    server.codec = client.codec;
    if (hasOneRequest) await server.takesOnlyRequest();
    if (!options.paused) server.stream.request(ALL_MESSAGES);
    return { client, server };
  }

  /** Starts a call that the server answers by itself. */
  echo(bytes: Buffer, head?: Partial<CallHead>): ClientEnd {
    const client = this.open({ head: { ...head, path: ECHO_PATH } });
    client.send(bytes);
    client.stream.halfClose();
    return client;
  }

  /** A whole call. It shows that the connection works, and gives what was sent earlier the time to arrive. */
  readonly barrier = async (bytes = payload(8)): Promise<void> => {
    const client = this.echo(bytes);
    await client.ends(Code.OK);
    await client.receives([bytes]);
  };
}

/** Connects to a host, by its own address or by a relay's. */
export async function join(
  t: Trial,
  host: Host,
  address = host.listener.address,
  credentials?: Credentials,
): Promise<ConnectionPair> {
  const index = host.accepted.length;
  const client = dial(t, address, credentials);
  await client.becomesReady();
  if (t.subject.connections === false) return new ConnectionPair(t, host, client, host.pooled);
  await t.until('the listener to accept the connection', () => host.accepted.length > index);
  return new ConnectionPair(t, host, client, host.accepted[index] as Side);
}

export async function connect(t: Trial, options?: HostOptions): Promise<ConnectionPair> {
  return join(t, await listen(t, options));
}

/** Ends a call in the ordinary way, and checks that both sides agree. */
export async function finish({ client, server }: Call): Promise<void> {
  client.stream.halfClose();
  await server.seesHalfClose();
  server.close(Code.OK);
  await client.ends(Code.OK);
  await server.ends(Code.OK);
}

/** For cases that hold from either end: the side that acts, then the other. */
export const SIDES = {
  'from the client': (link: ConnectionPair): [Side, Side] => [link.client, link.server],
  'from the server': (link: ConnectionPair): [Side, Side] => [link.server, link.client],
};
