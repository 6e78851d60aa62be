export { decodeHuffman } from './node/huffman.js';
export { compressorsWith } from './node/zlib.js';
