import { bytesCodec, type Method } from '@switchyard/core';

function method<Up extends boolean, Down extends boolean>(name: string, requestStream: Up, responseStream: Down) {
  const codecs = { requestCodec: bytesCodec, responseCodec: bytesCodec };
  return { path: `/test.Raw/${name}`, requestStream, responseStream, ...codecs } satisfies Method;
}

export const Raw = {
  name: 'test.Raw',
  methods: {
    echo: method('Echo', false, false),
    /** Answers with the peer's process as JSON. */
    whoAmI: method('WhoAmI', false, false),
    /** Echoes the sequence that the `seed` in its metadata stands for, and checks it. */
    mirror: method('Mirror', true, true),
    /** Each test gives this one its own meaning. */
    bidi: method('Bidi', true, true),
  },
};
