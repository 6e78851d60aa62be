// The objects that a client's methods return.
import { EventEmitter } from 'node:events';
import { Duplex, Readable, Writable } from 'node:stream';
import { Status } from '../values/constants.js';
import type { ClientMethodDefinition } from '../values/definitions.js';
import type { AuthContext } from '../values/status.js';
import type { Untyped } from '../values/untyped.js';
import type { SurfaceCall } from './calls.js';
import type { InterceptingCallInterface } from './interceptors.js';

type Class<Instance> = new (...args: Untyped[]) => Instance;
type Layered = { call?: InterceptingCallInterface };

function controlled<Base extends Class<EventEmitter>>(Emitter: Base) {
  return class ClientCall extends Emitter {
    call: InterceptingCallInterface | undefined;

    cancel(): void {
      this.call?.cancelWithStatus(Status.CANCELLED, 'Cancelled on client');
    }

    getPeer(): string {
      return this.call?.getPeer() ?? 'unknown';
    }

    getAuthContext(): AuthContext | null {
      return this.call?.getAuthContext() ?? null;
    }
  };
}

function writing<Base extends Class<Writable & Layered>>(Stream: Base) {
  return class ClientWritableStream extends Stream {
    override _write(request: unknown, encoding: string, callback: () => void): void {
      this.call?.sendMessageWithContext({ callback, flags: Number(encoding) || undefined }, request);
    }

    override _final(done: () => void): void {
      this.call?.halfClose();
      done();
    }
  };
}

function reading<Base extends Class<Readable & Layered>>(Stream: Base) {
  return class ClientReadableStream extends Stream {
    override _read(): void {
      this.call?.startRead();
    }
  };
}

const UnaryCall = controlled(EventEmitter);
const RequestStream = writing(controlled(Writable));
const ReplyStream = reading(controlled(Readable));
const TwoWayStream = reading(writing(controlled(Duplex)));

export function createSurface(method: ClientMethodDefinition<unknown, unknown>): SurfaceCall {
  const { requestStream, responseStream } = method;
  if (!requestStream && !responseStream) return new UnaryCall() as SurfaceCall;
  const Stream = requestStream ? (responseStream ? TwoWayStream : RequestStream) : ReplyStream;
  return Object.assign(
    new Stream({ objectMode: true }),
    requestStream && { serialize: method.requestSerialize },
    responseStream && { deserialize: method.responseDeserialize },
  ) as unknown as SurfaceCall;
}
