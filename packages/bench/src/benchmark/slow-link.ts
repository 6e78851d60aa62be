import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { relayDatagrams } from '@switchyard/grpc/conformance';

export interface SlowLink {
  readonly address: string;
  close(): void;
}

/** A relay to a loopback port that delays each direction by half the round trip. Flow control bounds what it holds. */
export async function slowLinkTo(address: string, roundTripMs: number): Promise<SlowLink> {
  const forward = (from: Socket, to: Socket): void => {
    const later = (action: () => void): unknown => setTimeout(action, roundTripMs / 2);
    from.setNoDelay().on('error', () => to.destroy());
    from.on('data', (chunk) => later(() => to.write(chunk))).on('close', () => later(() => to.destroy()));
  };
  const relay = createServer((client) => {
    const server = connect(Number(address.split(':').pop()), '127.0.0.1');
    forward(client, server);
    forward(server, client);
  }).listen(0, '127.0.0.1');
  await once(relay, 'listening');
  return { address: `tcp:127.0.0.1:${(relay.address() as AddressInfo).port}`, close: () => relay.close() };
}

/** A relay to an `h3:` listener that drops this part of the datagrams each way, by a sequence that is always the same. */
export function lossyLinkTo(address: string, loss: number): Promise<SlowLink> {
  let state = 1;
  const isLost = (): boolean => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state < loss * 2 ** 32;
  };
  return relayDatagrams(Number(address.split(':').pop()), (port) => `h3:127.0.0.1:${port}`, isLost);
}
