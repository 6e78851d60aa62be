import type { BufferPool, Credentials } from '@switchyard/core';
import type { MemoryBudget } from '@switchyard/core/internal';
import type { Registry } from '@switchyard/registry';
import type { ChannelOptions } from '../api/channel-options.js';

type Unchanged = 'callCredentials' | 'userAgent' | 'keepalive' | 'connectTimeoutMs' | 'backoff';

/** The part of a channel's settings that governs its connections. */
export interface ConnectionSettings extends Pick<ChannelOptions, Unchanged> {
  readonly registry: Pick<Registry, 'resolve'>;
  readonly credentialsFor: (type: string, endpoint?: string) => Credentials;
  readonly budget: MemoryBudget;
  readonly bufferPool: BufferPool;
  readonly happyEyeballsDelayMs: number;
}
