import type { BufferPool, Credentials } from '@switchyard/core';
import type { MemoryBudget } from '@switchyard/core/internal';
import type { ChannelOptions } from '../api/channel-options.js';

type Unchanged = 'registry' | 'callCredentials' | 'userAgent' | 'keepalive' | 'connectTimeoutMs' | 'backoff';

/** The part of a channel's settings that governs its connections. */
export interface ConnectionSettings extends Pick<ChannelOptions, Unchanged> {
  readonly credentialsFor: (type: string, endpoint?: string) => Credentials;
  readonly budget: MemoryBudget;
  readonly bufferPool: BufferPool;
  readonly happyEyeballsDelayMs: number;
}
