import { jsonCodec } from '@switchyard/grpc';

const codecs = { requestCodec: jsonCodec(), responseCodec: jsonCodec() };

export const Who = {
  name: 'test.Who',
  methods: { ask: { path: '/test.Who/Ask', requestStream: false, responseStream: false, ...codecs } },
};

export const whoIs = (name) => ({ ask: (_request, { peer }) => `${name} ${peer.localAddress.split(':')[0]}` });
