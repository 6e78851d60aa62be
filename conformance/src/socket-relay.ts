import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import type { Relay } from './subject.js';

let relays = 0;

/**
 * A `relay` hook for transports that run over a socket. `target` is where the listener is, and `addressOf` spells
 * the address of the relay: from a port on 127.0.0.1 for a TCP target, and otherwise from a path beside the target's.
 */
export async function relaySocket(
  target: { readonly host: string; readonly port: number } | { readonly path: string },
  addressOf: (portOrPath: string) => string,
): Promise<Relay> {
  const sockets = new Set<Socket>();
  let isStalled = false;
  const forward = (from: Socket, to: Socket): void => {
    sockets.add(from);
    from.setNoDelay(true);
    from.on('data', (chunk) => isStalled || to.write(chunk) || from.pause());
    to.on('drain', () => from.resume());
    from.on('end', () => isStalled || to.end());
    from.on('error', () => isStalled || to.destroy());
    from.on('close', () => sockets.delete(from));
  };
  const server = createServer({ allowHalfOpen: true }, (near) => {
    const far = connect({ ...target, allowHalfOpen: true });
    forward(near, far);
    forward(far, near);
  });
  const path = 'path' in target ? `${target.path}.${++relays}` : undefined;
  await once(server.listen(path === undefined ? { host: '127.0.0.1', port: 0 } : { path }), 'listening');
  return {
    address: addressOf(path ?? String((server.address() as AddressInfo).port)),
    cut() {
      for (const socket of sockets) socket.destroy();
    },
    stall(stalled) {
      isStalled = stalled;
    },
    close: () => new Promise((resolve) => server.close(() => resolve())),
  };
}
