import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import type { Relay } from './subject.js';

/** Room for a burst, so that the relay loses nothing by itself. The system may grant less. */
const BUFFER_BYTES = 4 * 1024 * 1024;

interface Flow {
  readonly far: Socket;
  isCut: boolean;
}

/**
 * A `relay` hook for transports that run over UDP. `port` is the listener's on 127.0.0.1, and `addressOf` spells the
 * address of the relay from its own. Each datagram for which `isLost` says yes is dropped.
 *
 * UDP has no reset, so a cut loses all that a client sends from then on, and the client hears of it from the server.
 */
export async function relayDatagrams(
  port: number,
  addressOf: (port: string) => string,
  isLost: () => boolean = () => false,
): Promise<Relay> {
  const flows = new Map<number, Flow>();
  let isStalled = false;
  const open = (): Socket =>
    createSocket({ type: 'udp4', recvBufferSize: BUFFER_BYTES })
      .on('error', () => {})
      .bind(0, '127.0.0.1');
  const near = open();
  const flowOf = (clientPort: number): Flow => {
    const flow = { far: open(), isCut: false };
    flow.far.on('message', (datagram) => isStalled || isLost() || near.send(datagram, clientPort, '127.0.0.1'));
    flows.set(clientPort, flow);
    return flow;
  };
  near.on('message', (datagram, from) => {
    if (isStalled || isLost()) return;
    const { far, isCut } = flows.get(from.port) ?? flowOf(from.port);
    if (!isCut) far.send(datagram, port, '127.0.0.1');
  });
  await once(near, 'listening');
  return {
    address: addressOf(String(near.address().port)),
    cut() {
      for (const flow of flows.values()) flow.isCut = true;
    },
    stall(stalled) {
      isStalled = stalled;
    },
    async close() {
      const sockets = [near, ...[...flows.values()].map(({ far }) => far)];
      await Promise.all(sockets.map((socket) => once(socket.close(), 'close')));
    },
  };
}
