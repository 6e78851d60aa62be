import type { Shape } from '../system/mapping.js';

/** Ring and area sizes are multiples of this. */
export const SIZE_UNIT = 4096;
export const MIN_RING_BYTES = SIZE_UNIT;
export const MAX_RING_BYTES = 64 * 1024 * 1024;
export const MAX_AREA_BYTES = 512 * 1024 * 1024;
export const MAX_STREAMS = 1024 * 1024;

const HEADER_BYTES = 4096;
/** Two cache lines, since processors fetch them in pairs. */
const WORD_SPACING = 128;
const SIDE_SPACING = 1024;

export type Side = 'client' | 'server';

/** What the server decides for a connection. */
export interface Terms {
  readonly ringBytes: number;
  readonly areaBytes: number;
  /** The credit that each stream starts with, in each direction. */
  readonly windowBytes: number;
  readonly maxStreams: number;
}

/** The part of the mapping that one side writes. Words are given as indices of 32-bit words, the rest in bytes. */
export interface Region {
  /** How far this side has written its ring. */
  readonly writtenWord: number;
  /** How far this side has read the other's. */
  readonly readWord: number;
  /** What this side wants to be woken for. */
  readonly parkedWord: number;
  /** Set before this side closes the socket. */
  readonly closedWord: number;
  readonly ringStart: number;
  readonly ringBytes: number;
  readonly areaStart: number;
  readonly areaBytes: number;
}

export function regionOf(side: Side, terms: Terms): Region {
  const { ringBytes, areaBytes } = terms;
  const index = side === 'client' ? 0 : 1;
  const word = (position: number): number => (index * SIDE_SPACING + position * WORD_SPACING) >> 2;
  return {
    writtenWord: word(0),
    readWord: word(1),
    parkedWord: word(2),
    closedWord: word(3),
    ringStart: HEADER_BYTES + index * ringBytes,
    ringBytes,
    areaStart: preallocatedBytes(terms) + index * areaBytes,
    areaBytes,
  };
}

/** The header and the rings. */
function preallocatedBytes({ ringBytes }: Terms): number {
  return HEADER_BYTES + 2 * ringBytes;
}

export function shapeOf(terms: Terms): Shape {
  return { fixedBytes: preallocatedBytes(terms), areaBytes: terms.areaBytes };
}
