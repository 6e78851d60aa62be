import type { Socket } from 'node:net';
import type { MessageLink, Peer } from '@switchyard/core';
import { MAX_FRAME_BYTES, withRealTicks } from '@switchyard/core/internal';
import type { WebSocket } from 'ws';

/** For both ends. A peer sends whole frames, so the pieces in which one may arrive are kept few. */
export const SOCKET_OPTIONS = {
  maxPayload: MAX_FRAME_BYTES,
  maxFragments: 1024,
  maxBufferedChunks: 4096,
  perMessageDeflate: false,
  autoPong: false,
};

export const ALPN = ['http/1.1'];

const NORMAL_CLOSURE = 1000;
const UNSUPPORTED_DATA = 1003;

export function linkOver(socket: WebSocket, peer: Partial<Peer>): MessageLink {
  // A peer that pings and reads nothing must not fill the socket's queue.
  socket.on('ping', (data) => socket.bufferedAmount > MAX_FRAME_BYTES || socket.pong(data));
  return {
    peer,
    send: (frame) => withRealTicks(() => socket.send(frame)),
    receive(onFrame, onClose) {
      socket.on('message', (data: Buffer, isBinary) => {
        if (isBinary) return onFrame(data);
        socket.close(UNSUPPORTED_DATA, 'Switchyard takes binary frames only');
        onClose(new Error('the peer sent text'));
      });
      socket.on('error', onClose).on('close', () => onClose());
    },
    close() {
      withRealTicks(() => {
        socket.close(NORMAL_CLOSURE);
        socket.terminate();
      });
    },
  };
}

/** The package `ws` reads through Node's streams, which would wait for a `process.nextTick` that a test has faked. */
export function keepRealTicks(socket: Socket): void {
  const emit: (event: string, ...details: unknown[]) => boolean = socket.emit.bind(socket);
  socket.emit = (event: string, ...details: unknown[]) => withRealTicks(() => emit(event, ...details));
}
