import { type Channel, createClient, type FallbackHandler, Metadata } from '@switchyard/grpc';

/** A proxy for any service, with no .proto: `createServer({ fallback: forwardTo(channel) })`. */
export function forwardTo(channel: Channel): FallbackHandler {
  return async function* (requests, context) {
    const { forward } = createClient({ name: 'proxy', methods: { forward: context.method } }, channel);
    const trailers = new Metadata();
    yield* forward(requests, {
      parent: context,
      metadata: context.metadata,
      onHeaders: (headers) => context.sendHeaders(headers),
      onTrailers: (received) => trailers.merge(received),
    }) as AsyncIterable<Uint8Array>;
    // A failure is thrown above, and its StatusError carries the trailers itself.
    context.trailers.merge(trailers);
  };
}
