import type { Readable, Writable } from 'node:stream';
import type { Untyped } from './untyped.js';

/** A Readable of messages. */
export type ObjectReadable<Message> = { read(size?: number): Message } & Readable;

/** A Writable of messages. Where Node has an encoding, a client may give flags: 2 sends a message uncompressed. */
export type ObjectWritable<Message> = {
  write(message: Message, callback?: Untyped): boolean;
  write(message: Message, flags?: Untyped, callback?: Untyped): boolean;
} & Writable;
