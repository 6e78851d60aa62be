import { nextTick } from '@switchyard/core/internal';

/** What an application's listener throws is an uncaught exception, as in grpc-js, but must not unwind the library. */
export function throwUncaught(error: unknown): void {
  nextTick(() => {
    throw error;
  });
}
