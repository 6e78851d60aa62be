import { printable } from '@switchyard/core/internal';
import { MAX_AREA_BYTES, MAX_RING_BYTES, MAX_STREAMS, MIN_RING_BYTES, SIZE_UNIT, type Terms } from '../rings/layout.js';

// The client's hello and the server's answer. Version 1 defines no features, so it leaves their bits zero.

export const HELLO_BYTES = 64;
export const ANSWER_BYTES = 512;

const VERSION = 1;
const MAGIC = Buffer.from('SWYD-SHM');
const REFUSED = 0;
const MIN_WINDOW_BYTES = 4096;
const MAX_WINDOW_BYTES = 64 * 1024 * 1024;

const HELLO = { lowestVersion: 8, highestVersion: 12 } as const;
const ANSWER = { version: 8, features: 16, ring: 24, area: 28, window: 32, maxStreams: 36, reason: 128 } as const;

export function encodeHello(): Buffer {
  const hello = withMagic(HELLO_BYTES);
  hello.writeUInt32LE(VERSION, HELLO.lowestVersion);
  hello.writeUInt32LE(VERSION, HELLO.highestVersion);
  return hello;
}

/** Throws as soon as the bytes so far show that the peer speaks something else. */
export function checkMagic(bytes: Buffer, peer: 'client' | 'server'): void {
  const length = Math.min(bytes.length, MAGIC.length);
  if (bytes.compare(MAGIC, 0, length, 0, length) === 0) return;
  throw new Error(`the ${peer} does not speak the shm: protocol; for gRPC over HTTP/2, use a unix: address`);
}

export function checkHello(hello: Buffer): void {
  const lowest = hello.readUInt32LE(HELLO.lowestVersion);
  const highest = hello.readUInt32LE(HELLO.highestVersion);
  if (lowest <= VERSION && VERSION <= highest) return;
  throw new Error(`the client speaks protocol versions ${lowest} to ${highest}, and the server only ${VERSION}`);
}

export function encodeWelcome(terms: Terms): Buffer {
  const answer = withMagic(ANSWER_BYTES);
  answer.writeUInt32LE(VERSION, ANSWER.version);
  answer.writeUInt32LE(terms.ringBytes, ANSWER.ring);
  answer.writeUInt32LE(terms.areaBytes, ANSWER.area);
  answer.writeUInt32LE(terms.windowBytes, ANSWER.window);
  answer.writeUInt32LE(terms.maxStreams, ANSWER.maxStreams);
  return answer;
}

export function encodeRefusal(reason: string): Buffer {
  const answer = withMagic(ANSWER_BYTES);
  answer.write(reason, ANSWER.reason);
  return answer;
}

/** Throws if the answer is a refusal, or its terms are not ones that the protocol allows. */
export function decodeAnswer(answer: Buffer): Terms {
  const version = answer.readUInt32LE(ANSWER.version);
  if (version === REFUSED) {
    const [reason = ''] = answer.toString('utf8', ANSWER.reason).split('\0');
    throw new Error(`the server refused: ${printable(reason)}`);
  }
  if (version !== VERSION)
    throw new Error(`the server chose protocol version ${version}, and the client has ${VERSION}`);
  if (answer.readBigUInt64LE(ANSWER.features) !== 0n)
    throw new Error('the server chose features that were not offered');
  const read = (name: keyof typeof ANSWER, min: number, max: number, unit = 1): number => {
    const value = answer.readUInt32LE(ANSWER[name]);
    if (value >= min && value <= max && value % unit === 0) return value;
    throw new Error(`the server's handshake is invalid: its ${name} is ${value}`);
  };
  return {
    ringBytes: read('ring', MIN_RING_BYTES, MAX_RING_BYTES, SIZE_UNIT),
    areaBytes: read('area', 0, MAX_AREA_BYTES, SIZE_UNIT),
    windowBytes: read('window', MIN_WINDOW_BYTES, MAX_WINDOW_BYTES),
    maxStreams: read('maxStreams', 1, MAX_STREAMS),
  };
}

function withMagic(size: number): Buffer {
  const bytes = Buffer.alloc(size);
  MAGIC.copy(bytes);
  return bytes;
}
