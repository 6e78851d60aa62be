import type { Metadata } from './metadata.js';
import { Code, type Status } from './status.js';
import { StatusError } from './status-error.js';

/** Input over a limit is never delivered: the call ends with RESOURCE_EXHAUSTED. */
export interface Limits {
  /** Decided from the announced size, before memory is spent, and again during decompression. */
  readonly maxReceiveMessageBytes: number;
  readonly maxSendMessageBytes: number;
  /** For each block received (request metadata, headers, trailers), as `Metadata.byteLength` counts. */
  readonly maxMetadataBytes: number;
}

/** Size limits as options: each is optional. */
export interface LimitOptions {
  /** The largest message to accept, after decompression. Default: 4 MiB. */
  readonly maxReceiveMessageBytes?: number | undefined;
  /** The largest message to send, before compression. Default: 2 GiB less one byte. */
  readonly maxSendMessageBytes?: number | undefined;
  /** The largest block of metadata to accept. Default: 8 KiB. */
  readonly maxMetadataBytes?: number | undefined;
}

export const DEFAULT_LIMITS: Limits = Object.freeze({
  maxReceiveMessageBytes: 4 * 1024 * 1024,
  maxSendMessageBytes: 2 ** 31 - 1,
  maxMetadataBytes: 8 * 1024,
});

export function withLimits(base: Limits, options: LimitOptions): Limits {
  return {
    maxReceiveMessageBytes: options.maxReceiveMessageBytes ?? base.maxReceiveMessageBytes,
    maxSendMessageBytes: options.maxSendMessageBytes ?? base.maxSendMessageBytes,
    maxMetadataBytes: options.maxMetadataBytes ?? base.maxMetadataBytes,
  };
}

/** Throws RESOURCE_EXHAUSTED if a message of this size may not be sent. */
export function checkSendSize(size: number, limits: Limits): void {
  if (size <= limits.maxSendMessageBytes) return;
  const { code, message } = overLimit('the message to send', size, 'maxSendMessageBytes', limits);
  throw new StatusError(code, message);
}

export function receiveSizeFailure(size: number, limits: Limits): Status | undefined {
  if (size <= limits.maxReceiveMessageBytes) return undefined;
  return overLimit('the received message', size, 'maxReceiveMessageBytes', limits);
}

export function metadataSizeFailure(metadata: Metadata | undefined, limits: Limits): Status | undefined {
  const size = metadata?.byteLength ?? 0;
  if (size <= limits.maxMetadataBytes) return undefined;
  return overLimit('the received metadata', size, 'maxMetadataBytes', limits);
}

function overLimit(subject: string, size: number, option: keyof Limits, limits: Limits): Status {
  return {
    code: Code.RESOURCE_EXHAUSTED,
    message: `${subject} is ${size} bytes, over the limit of ${limits[option]}; send less or raise ${option}`,
  };
}
