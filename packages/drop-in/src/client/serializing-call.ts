import { messageOf } from '@switchyard/core/internal';
import { Status } from '../values/constants.js';
import type { ClientMethodDefinition } from '../values/definitions.js';
import type { Metadata } from '../values/metadata.js';
import type { AuthContext, StatusObject } from '../values/status.js';
import type { ChannelCall, ChannelInterface, InterceptingListener, MessageContext } from './channel.js';
import type { CallOptions, InterceptingCallInterface } from './interceptors.js';

/** The layer beneath all interceptors, where messages become bytes. */
export class SerializingCall implements InterceptingCallInterface, InterceptingListener {
  readonly call: ChannelCall;
  readonly #method: ClientMethodDefinition<unknown, unknown>;
  #listener: Partial<InterceptingListener> | undefined;
  #hasReply = false;

  constructor(channel: ChannelInterface, method: ClientMethodDefinition<unknown, unknown>, options: CallOptions) {
    const deadline = options.deadline ?? Number.POSITIVE_INFINITY;
    this.#method = method;
    this.call = channel.createCall(
      method.path,
      deadline,
      options.host,
      options.parent ?? null,
      options.propagate_flags,
    );
    if ('requestStream' in this.call) this.call.requestStream = method.requestStream;
    if (options.credentials) this.call.setCredentials(options.credentials);
  }

  start(metadata: Metadata, listener?: Partial<InterceptingListener>): void {
    this.#listener = listener;
    this.call.start(metadata, this);
    if (!this.#method.responseStream) this.call.startRead();
  }

  sendMessage(message: unknown): void {
    this.sendMessageWithContext({}, message);
  }

  sendMessageWithContext(context: MessageContext, message: unknown): void {
    let bytes: Buffer;
    try {
      bytes = this.#method.requestSerialize(message);
    } catch (error) {
      this.call.cancelWithStatus(Status.INTERNAL, `Request message serialization failure: ${messageOf(error)}`);
      return;
    }
    this.call.sendMessageWithContext(context, bytes);
  }

  startRead(): void {
    this.call.startRead();
  }

  halfClose(): void {
    this.call.halfClose();
  }

  cancelWithStatus(code: Status, details: string): void {
    this.call.cancelWithStatus(code, details);
  }

  getPeer(): string {
    return this.call.getPeer();
  }

  getAuthContext(): AuthContext | null {
    return this.call.getAuthContext();
  }

  onReceiveMetadata(headers: Metadata): void {
    this.#listener?.onReceiveMetadata?.(headers);
  }

  onReceiveMessage(bytes: Buffer): void {
    let reply: unknown;
    try {
      reply = this.#method.responseDeserialize(bytes);
    } catch (error) {
      this.call.cancelWithStatus(Status.INTERNAL, `Response message parsing error: ${messageOf(error)}`);
      return;
    }
    this.#hasReply = true;
    this.#listener?.onReceiveMessage?.(reply);
  }

  onReceiveStatus(status: StatusObject): void {
    // Interceptors that retry count on this null, whose `next` they keep for the reply of a later attempt.
    if (!this.#hasReply && !this.#method.responseStream) this.#listener?.onReceiveMessage?.(null);
    this.#listener?.onReceiveStatus?.(status);
  }
}
