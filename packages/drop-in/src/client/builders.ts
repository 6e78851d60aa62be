import { HookBuilder } from '../values/hook-builder.js';
import type { Listener, Requester } from './interceptors.js';

/** Builds a `Listener`. */
export class ListenerBuilder extends HookBuilder<Listener> {
  withOnReceiveMetadata(hook: NonNullable<Listener['onReceiveMetadata']>): this {
    return this.with('onReceiveMetadata', hook);
  }

  withOnReceiveMessage(hook: NonNullable<Listener['onReceiveMessage']>): this {
    return this.with('onReceiveMessage', hook);
  }

  withOnReceiveStatus(hook: NonNullable<Listener['onReceiveStatus']>): this {
    return this.with('onReceiveStatus', hook);
  }
}

/** Builds a `Requester`. */
export class RequesterBuilder extends HookBuilder<Requester> {
  withStart(hook: NonNullable<Requester['start']>): this {
    return this.with('start', hook);
  }

  withSendMessage(hook: NonNullable<Requester['sendMessage']>): this {
    return this.with('sendMessage', hook);
  }

  withHalfClose(hook: NonNullable<Requester['halfClose']>): this {
    return this.with('halfClose', hook);
  }

  withCancel(hook: NonNullable<Requester['cancel']>): this {
    return this.with('cancel', hook);
  }
}
