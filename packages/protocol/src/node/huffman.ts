/** The length in bits of each symbol's code: RFC 7541, appendix B. The code is canonical, so this defines it. */
const CODE_LENGTHS: readonly number[] = [
  13, 23, 28, 28, 28, 28, 28, 28, 28, 24, 30, 28, 28, 30, 28, 28, 28, 28, 28, 28, 28, 28, 30, 28, 28, 28, 28, 28, 28,
  28, 28, 28, 6, 10, 10, 12, 13, 6, 8, 11, 10, 10, 8, 11, 8, 6, 6, 6, 5, 5, 5, 6, 6, 6, 6, 6, 6, 6, 7, 8, 15, 6, 12, 10,
  13, 6, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 8, 7, 8, 13, 19, 13, 14, 6, 15, 5, 6, 5, 6,
  5, 6, 6, 6, 5, 7, 7, 6, 6, 6, 5, 6, 7, 6, 5, 5, 6, 7, 7, 7, 7, 7, 15, 11, 14, 13, 28, 20, 22, 20, 20, 22, 22, 22, 23,
  22, 23, 23, 23, 23, 23, 24, 23, 24, 24, 22, 23, 24, 23, 23, 23, 23, 21, 22, 23, 22, 23, 23, 24, 22, 21, 20, 22, 22,
  23, 23, 21, 23, 22, 22, 24, 21, 22, 23, 23, 21, 21, 22, 21, 23, 22, 23, 23, 20, 22, 22, 22, 23, 22, 22, 23, 26, 26,
  20, 19, 22, 23, 22, 25, 26, 26, 26, 27, 27, 26, 24, 25, 19, 21, 26, 27, 27, 26, 27, 24, 21, 21, 26, 26, 28, 27, 27,
  27, 20, 24, 20, 21, 22, 21, 21, 23, 22, 22, 25, 25, 24, 24, 26, 23, 26, 27, 26, 26, 27, 27, 27, 27, 27, 28, 27, 27,
  27, 27, 27, 26, 30,
];

const END_OF_STRING = 256;
const MAX_CODE_BITS = 30;
const MIN_CODE_BITS = 5;

// The decoder is a state machine that takes four bits a step. A state is an inner node of the code's tree,
// and a step holds the next state in its low byte, a symbol in the next, and these flags.
const EMITS = 1 << 16;
const FAILS = 1 << 17;
/** The bits since the last symbol are legal padding: up to seven, all ones. */
const MAY_END = 1 << 18;

let steps: Uint32Array | undefined;
const scratch = Buffer.allocUnsafeSlow(4096);

/** Reads a string in the Huffman code that HPACK and QPACK share, as Latin-1. Gives nothing if the code is bad. */
export function decodeHuffman(bytes: Uint8Array, start: number, end: number): string | undefined {
  steps ??= buildSteps(buildTree());
  const table = steps;
  const maxLength = Math.ceil(((end - start) * 8) / MIN_CODE_BITS);
  const text = maxLength <= scratch.length ? scratch : Buffer.allocUnsafe(maxLength);
  let length = 0;
  let step = MAY_END;
  let allFlags = 0;
  for (let i = start; i < end; i++) {
    const byte = bytes[i] as number;
    step = table[((step & 0xff) << 4) | (byte >> 4)] as number;
    if (step & EMITS) text[length++] = step >> 8;
    allFlags |= step;
    step = table[((step & 0xff) << 4) | (byte & 0xf)] as number;
    if (step & EMITS) text[length++] = step >> 8;
    allFlags |= step;
  }
  if (allFlags & FAILS || !(step & MAY_END)) return undefined;
  return text.toString('latin1', 0, length);
}

/** Two entries for each inner node: a child's number, or the complement of a symbol. */
function buildTree(): Int16Array {
  const tree = new Int16Array(2 * END_OF_STRING);
  let nodes = 1;
  for (let bits = 1, code = 0; bits <= MAX_CODE_BITS; bits++, code *= 2) {
    for (let symbol = CODE_LENGTHS.indexOf(bits); symbol >= 0; symbol = CODE_LENGTHS.indexOf(bits, symbol + 1)) {
      let node = 0;
      for (let shift = bits - 1; shift > 0; shift--) {
        const branch = 2 * node + ((code >>> shift) & 1);
        tree[branch] ||= nodes++;
        node = tree[branch] as number;
      }
      tree[2 * node + (code++ & 1)] = ~symbol;
    }
  }
  return tree;
}

function buildSteps(tree: Int16Array): Uint32Array {
  const paddingNodes = [0];
  while (paddingNodes.length < 8) paddingNodes.push(tree[2 * (paddingNodes.at(-1) as number) + 1] as number);
  return new Uint32Array(END_OF_STRING << 4).map((_, index) => {
    let node = index >> 4;
    let step = 0;
    for (let shift = 3; shift >= 0; shift--) {
      node = tree[2 * node + ((index >> shift) & 1)] as number;
      if (node >= 0) continue;
      step = ~node === END_OF_STRING ? FAILS : EMITS | (~node << 8);
      node = 0;
    }
    return step | node | (paddingNodes.includes(node) ? MAY_END : 0);
  });
}
