import {
  bytesCodec,
  type ClientStream,
  type ClientStreamEvents,
  Code,
  type Codec,
  codeName,
  type ReadableBuffer,
  type Status,
} from '@switchyard/core';
import {
  adoptObject,
  type Bytes,
  DEFAULT_LIMITS,
  delimitedField,
  encodeUtf8,
  fieldsOf,
  Timer,
  warn,
} from '@switchyard/core/internal';
import { CallerCredentials } from '../connections/credentials.js';
import type { Link } from '../connections/link.js';
import type { ConnectionSettings } from '../connections/settings.js';
import type { ActiveState } from '../connections/subchannel.js';
import { Backoff, DEFAULT_INITIAL_MS } from '../util/backoff.js';
import { pluginFailure } from '../util/plugin-failure.js';
import { inSharedScope } from '../util/shared-scope.js';
import { elapsedSince } from '../util/time.js';

const WATCH_PATH = '/grpc.health.v1.Health/Watch';
const HEALTH_NAMES = ['UNKNOWN', 'SERVING', 'NOT_SERVING', 'SERVICE_UNKNOWN'];

/** Follows what the server at the end of one connection says of its own health (gRFC A17). */
export class HealthWatch implements ClientStreamEvents {
  readonly link: Link;
  readonly service: string;
  /** CONNECTING only until the first verdict: were the state CONNECTING again, fail-fast calls would wait. */
  state: ActiveState = 'CONNECTING';
  failure = 'its health is not known yet';

  readonly #settings: ConnectionSettings;
  readonly #onChange: () => void;
  readonly #backoff: Backoff;
  #stream: ClientStream | undefined;
  #timer: Timer | undefined;
  #hasHeard = false;
  /** When a watch that had answered was last started again. */
  #renewedAt = Number.NEGATIVE_INFINITY;
  #isClosed = false;

  constructor(link: Link, service: string, settings: ConnectionSettings, onChange: () => void) {
    this.link = link;
    this.service = service;
    this.#settings = settings;
    this.#onChange = onChange;
    this.#backoff = new Backoff(settings.backoff);
    inSharedScope(() => this.#start());
  }

  close(): void {
    this.#isClosed = true;
    this.#timer?.cancel();
    this.#stream?.cancel({ code: Code.CANCELLED, message: 'the health watch is no longer needed' });
  }

  onHeaders(): void {}
  onWritable(): void {}
  onWriteClosed(): void {}

  onMessage(buffer: ReadableBuffer): void {
    const reply = buffer.readMessage(bytesCodec, false);
    buffer.release();
    this.onObject(reply, bytesCodec);
  }

  onObject(reply: unknown, codec: Codec): void {
    let health: string | undefined;
    try {
      // HealthCheckResponse { ServingStatus status = 1; }
      health = HEALTH_NAMES[Number(new Map(fieldsOf(adoptObject(reply, codec, bytesCodec) as Bytes)).get(1) ?? 0)];
    } catch {
      health = 'something unreadable';
    }
    this.#hasHeard = true;
    this.#backoff.reset();
    this.#enter(health === 'SERVING' ? 'READY' : 'TRANSIENT_FAILURE', `its health check says ${health ?? 'UNKNOWN'}`);
    this.#stream?.request(1);
  }

  onClose(status: Status): void {
    if (this.#stream !== undefined) this.link.openStreams--;
    this.#stream = undefined;
    if (this.#isClosed) return;
    if (status.code === Code.UNIMPLEMENTED) {
      warn(`${this.link.address} has no health service, so it counts as healthy; add addHealth() there`);
      this.#enter('READY', '');
      return;
    }
    if (this.#hasHeard) {
      this.#renew();
      return;
    }
    this.#timer = new Timer(this.#backoff.next(), () => inSharedScope(() => this.#start()));
    this.#enter('TRANSIENT_FAILURE', `its health check ended with ${codeName(status.code)}: ${status.message}`);
  }

  /** The last answer stands meanwhile. A server that ends every watch after one answer is polled, not flooded. */
  #renew(): void {
    const intervalMs = this.#settings.backoff?.initialMs ?? DEFAULT_INITIAL_MS;
    this.#timer = new Timer(intervalMs - elapsedSince(this.#renewedAt), () => {
      this.#renewedAt = performance.now();
      inSharedScope(() => this.#start());
    });
  }

  async #start(): Promise<void> {
    const { link } = this;
    this.#hasHeard = false;
    try {
      const metadata = await new CallerCredentials(this.#settings.callCredentials).metadataFor(WATCH_PATH, link);
      if (this.#isClosed) return;
      const head = {
        path: WATCH_PATH,
        authority: link.authority,
        metadata,
        timeoutMs: undefined,
        contentSubtype: undefined,
        compression: undefined,
      };
      this.#stream = link.openStream(head, DEFAULT_LIMITS, this);
      // HealthCheckRequest { string service = 1; }
      this.#stream.write(delimitedField(1, encodeUtf8(this.service)), bytesCodec, false);
      this.#stream.halfClose();
      this.#stream.request(1);
    } catch (error) {
      this.onClose(pluginFailure(error, Code.UNAUTHENTICATED, 'the call credentials failed'));
    }
  }

  #enter(state: ActiveState, failure: string): void {
    this.state = state;
    this.failure = failure;
    this.#onChange();
  }
}
