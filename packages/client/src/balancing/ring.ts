/** A point is one number: its 32-bit place on the ring, and below that the index of its owner. */
const OWNERS = 2 ** 21;

export interface RingOwner {
  readonly name: string;
  readonly weight: number;
}

export interface RingSize {
  readonly pointsPerWeight: number;
  readonly maxPoints: number;
}

/**
 * Consistent hashing. An owner's points depend on its own name and weight alone, so one that comes or goes moves no
 * key between the others. gRFC A42 shares a fixed number of points out afresh at each change, which does.
 *
 * Clients of different releases must agree on where a key goes, so the hashes and the counts can never change.
 */
export class Ring<Owner extends RingOwner> {
  readonly #owners: readonly Owner[];
  readonly #points: Float64Array;

  /** There must be an owner. */
  constructor(owners: readonly Owner[], size: RingSize) {
    // Where two points coincide, the order of the resolver's list must not decide.
    this.#owners = owners.toSorted((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
    const counts = pointCounts(this.#owners, size);
    this.#points = new Float64Array(sum(counts));
    let filled = 0;
    for (const [index, { name }] of this.#owners.entries()) {
      const [first, second] = [hashText(name, 1), hashText(name, 2)];
      for (let point = 0; point < (counts[index] as number); point++) {
        this.#points[filled++] = mix(mix(first + point) ^ second) * OWNERS + index;
      }
    }
    this.#points.sort();
  }

  /** The first owner that `accepts`, clockwise from a 32-bit hash. */
  find(hash: number, accepts: (owner: Owner) => boolean): Owner | undefined {
    const points = this.#points;
    const start = firstAtLeast(points, hash * OWNERS);
    for (let step = 0; step < points.length; step++) {
      const point = points[(start + step) % points.length] as number;
      const owner = this.#owners[point & (OWNERS - 1)] as Owner;
      if (accepts(owner)) return owner;
    }
    return undefined;
  }
}

/** FNV-1a, stirred at the end so that texts that differ in their last character land far apart. */
export function hashText(text: string, seed = 0): number {
  let hash = 0x811c9dc5 ^ mix(seed);
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return mix(hash);
}

/** MurmurHash3's finalizer. */
function mix(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) >>> 0;
}

/** Counts that would be too many are halved, so that they change only when the total weight doubles. */
function pointCounts(owners: readonly RingOwner[], { pointsPerWeight, maxPoints }: RingSize): number[] {
  const wanted = pointsPerWeight * sum(owners.map(({ weight }) => weight));
  const halvings = Math.max(Math.ceil(Math.log2(wanted / maxPoints)), 0);
  return owners.map(({ weight }) => Math.max(Math.floor(weight * (pointsPerWeight / 2 ** halvings)), 1));
}

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

function firstAtLeast(sorted: Float64Array, value: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] as number) < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
