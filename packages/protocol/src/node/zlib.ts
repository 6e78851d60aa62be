import { nextTick } from '@switchyard/core/internal';
import { type Algorithm, type Compressor, Compressors } from '../messages/compression.js';

/** `gzip`, `deflate`, and those that the application adds. */
export function compressorsWith(added: readonly Compressor[] = []): Compressors {
  return new Compressors([
    zlibAlgorithm('gzip', 'gzip', 'gunzip'),
    zlibAlgorithm('deflate', 'deflate', 'inflate'),
    ...added.map((compressor) => ({ name: compressor.name, compressor })),
  ]);
}

/** Each piece of output costs a trip to the thread pool. */
const OFF_THREAD_CHUNK_BYTES = 256 * 1024;

function zlibAlgorithm(name: string, pack: 'gzip' | 'deflate', unpack: 'gunzip' | 'inflate'): Algorithm {
  const zlib = () => process.getBuiltinModule('node:zlib');
  const limitedTo = (maxBytes: number) => ({ maxOutputLength: Math.min(Math.max(maxBytes, 1), 2 ** 31 - 1) });
  const inPool = (operation: typeof pack | typeof unpack, bytes: Uint8Array, options?: object): Promise<Buffer> =>
    new Promise((resolve, reject) => {
      zlib()[operation](bytes, { ...options, chunkSize: OFF_THREAD_CHUNK_BYTES }, (error, result) =>
        error === null ? resolve(result) : reject(error),
      );
    });
  const decompress = (bytes: Uint8Array, maxBytes: number): Uint8Array | undefined => {
    try {
      return zlib()[`${unpack}Sync`](bytes, limitedTo(maxBytes));
    } catch (error) {
      return nothingIfTooLarge(error);
    }
  };
  const offThread: Algorithm['offThread'] = {
    compress: (bytes) => inPool(pack, bytes),
    decompress: (bytes, maxBytes) => inPool(unpack, bytes, limitedTo(maxBytes)).catch(nothingIfTooLarge),
  };
  return {
    name,
    compressor: { name, compress: (bytes) => zlib()[`${pack}Sync`](bytes), decompress },
    get offThread() {
      // zlib's streams would wait for a test's fake `process.nextTick`.
      return process.nextTick === nextTick ? offThread : undefined;
    },
  };
}

function nothingIfTooLarge(error: unknown): undefined {
  if ((error as NodeJS.ErrnoException).code !== 'ERR_BUFFER_TOO_LARGE') throw error;
}
