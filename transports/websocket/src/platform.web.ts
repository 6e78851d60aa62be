import type { Binding, MessageDialContext, MessageLink } from '@switchyard/core';
import { hasTlsOptions } from '@switchyard/core/internal';
import { SUBPROTOCOL, type WebSocketAddress } from './address.js';
import type { Listening } from './listening.js';

/** A browser tells a page no more, lest it probe the network. */
const NOT_OPENED =
  'the WebSocket did not open; check that the server runs, that its allowedOrigins lists this page, and the console';

export function dial({ url }: WebSocketAddress, { signal, credentials }: MessageDialContext): Promise<MessageLink> {
  if (hasTlsOptions(credentials)) {
    throw new Error('a browser runs TLS by itself, and cannot honour the options of tls()');
  }
  const socket = new WebSocket(url, SUBPROTOCOL);
  socket.binaryType = 'arraybuffer';
  signal.addEventListener('abort', () => socket.close());
  return new Promise((resolve, reject) => {
    socket.onopen = () => resolve(linkOver(socket));
    socket.onclose = () => reject(new Error(NOT_OPENED));
  });
}

export function listen(_address: WebSocketAddress, _accept: unknown, _listening: Listening): Promise<Binding> {
  throw new Error('a browser can dial a WebSocket, but not listen for one');
}

function linkOver(socket: WebSocket): MessageLink {
  return {
    send(frame) {
      if (socket.readyState === socket.OPEN) socket.send(frame as Uint8Array<ArrayBuffer>);
    },
    receive(onFrame, onClose) {
      socket.onmessage = ({ data }) => {
        if (typeof data === 'string') onClose(new Error('the server sent text'));
        else onFrame(new Uint8Array(data));
      };
      socket.onclose = () => onClose();
    },
    close: () => socket.close(),
  };
}
