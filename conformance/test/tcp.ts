import { relaySocket } from '@switchyard/conformance';
import { tcpTransport } from '@switchyard/transport-http2';

export const tcp = {
  provider: tcpTransport(),
  address: () => 'tcp:127.0.0.1:0',
  malformedAddress: 'tcp:127.0.0.1:99999',
  relay: (address) =>
    relaySocket({ host: '127.0.0.1', port: Number(address.split(':').at(-1)) }, (port) => `tcp:127.0.0.1:${port}`),
};
