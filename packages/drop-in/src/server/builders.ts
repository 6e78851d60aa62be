import { HookBuilder } from '../values/hook-builder.js';
import type { Responder, ServerListener } from './interceptors.js';

/** Builds a `ServerListener`. */
export class ServerListenerBuilder extends HookBuilder<ServerListener> {
  withOnReceiveMetadata(hook: NonNullable<ServerListener['onReceiveMetadata']>): this {
    return this.with('onReceiveMetadata', hook);
  }

  withOnReceiveMessage(hook: NonNullable<ServerListener['onReceiveMessage']>): this {
    return this.with('onReceiveMessage', hook);
  }

  withOnReceiveHalfClose(hook: NonNullable<ServerListener['onReceiveHalfClose']>): this {
    return this.with('onReceiveHalfClose', hook);
  }

  withOnCancel(hook: NonNullable<ServerListener['onCancel']>): this {
    return this.with('onCancel', hook);
  }
}

/** Builds a `Responder`. */
export class ResponderBuilder extends HookBuilder<Responder> {
  withStart(hook: NonNullable<Responder['start']>): this {
    return this.with('start', hook);
  }

  withSendMetadata(hook: NonNullable<Responder['sendMetadata']>): this {
    return this.with('sendMetadata', hook);
  }

  withSendMessage(hook: NonNullable<Responder['sendMessage']>): this {
    return this.with('sendMessage', hook);
  }

  withSendStatus(hook: NonNullable<Responder['sendStatus']>): this {
    return this.with('sendStatus', hook);
  }
}
