import { bytesCodec } from '@switchyard/grpc';

const method = (name, requestStream, responseStream) => ({
  path: `/wire.Raw/${name}`,
  requestStream,
  responseStream,
  requestCodec: bytesCodec,
  responseCodec: bytesCodec,
});

/** A service whose messages are their own bytes. */
export const Raw = {
  name: 'wire.Raw',
  methods: {
    unary: method('Unary', false, false),
    down: method('Down', false, true),
    up: method('Up', true, false),
    bidi: method('Bidi', true, true),
  },
};
