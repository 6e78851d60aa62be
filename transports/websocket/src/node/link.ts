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
/** The close codes that name no fault: normal, going away, none given, and no close frame. */
const PLAIN_CLOSURES = [NORMAL_CLOSURE, 1001, 1005, 1006];

export function linkOver(socket: WebSocket, peer: Partial<Peer>): MessageLink {
  answerPings(socket);
  return {
    peer,
    send: (frame) => withRealTicks(() => socket.send(frame)),
    receive(onFrame, onClose) {
      socket.on('message', (data: Buffer, isBinary) => {
        if (isBinary) return onFrame(data);
        socket.close(UNSUPPORTED_DATA, 'Switchyard takes binary frames only');
        onClose(new Error('the peer sent text'));
      });
      socket.on('error', onClose).on('close', (code, reason) => {
        onClose(PLAIN_CLOSURES.includes(code) ? undefined : new Error(`WebSocket close code ${code} ${reason}`.trim()));
      });
    },
    close() {
      withRealTicks(() => {
        socket.close(NORMAL_CLOSURE);
        socket.terminate();
      });
    },
  };
}

/** One pong at a time, for the latest ping, so that a peer which reads nothing cannot fill the socket's queue. */
function answerPings(socket: WebSocket): void {
  let unanswered: Buffer | undefined;
  let isAnswering = false;
  const answer = (): void => {
    const data = unanswered;
    unanswered = undefined;
    isAnswering = data !== undefined;
    if (isAnswering) socket.pong(data, undefined, answer);
  };
  socket.on('ping', (data) => {
    unanswered = data;
    if (!isAnswering) answer();
  });
}

/** The package `ws` reads through Node's streams, which would wait for a `process.nextTick` that a test has faked. */
export function keepRealTicks(socket: Socket): void {
  const emit: (event: string, ...details: unknown[]) => boolean = socket.emit.bind(socket);
  socket.emit = (event: string, ...details: unknown[]) => withRealTicks(() => emit(event, ...details));
}
