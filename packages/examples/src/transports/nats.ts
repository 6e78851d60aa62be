// `nats://host:port/subject`: gRPC through a NATS server. Each end of a link has a NATS client and an inbox of its own.
import { once } from 'node:events';
import { createMessageTransport, type MessageLink } from '@switchyard/grpc/transport';
import { NatsClient } from '../nats-client.js';

function parse(endpoint: string): { host: string; port: number; subject: string } {
  const [, host, port, subject] = /^\/\/([\w.-]+):(\d{1,5})\/([\w-]+(?:\.[\w-]+)*)$/.exec(endpoint) ?? [];
  if (host === undefined || subject === undefined) throw new TypeError('write it as nats://127.0.0.1:4222/subject');
  return { host, port: Number(port), subject };
}

/** Frames go to `peer` until an answer names an inbox. An empty one says that its sender has closed. */
function linkTo(endpoint: string, peer: string, firstFrame?: Uint8Array): MessageLink {
  const nats = new NatsClient(parse(endpoint)).on('error', () => {});
  return {
    send: (frame) => nats.publish(peer, frame),
    receive(onFrame, onClose) {
      nats.on('error', onClose).on('close', onClose);
      nats.on('unheard', () => onClose(new Error('nobody is listening')));
      nats.on('message', (frame, replyTo) => {
        peer = replyTo || peer;
        if (frame.length > 0) onFrame(frame);
        else onClose();
      });
      if (firstFrame !== undefined) onFrame(firstFrame);
    },
    close() {
      nats.publish(peer);
      void nats.close();
    },
  };
}

export default createMessageTransport({
  type: 'nats',
  validate: parse,
  isLocal: (endpoint) => ['localhost', '127.0.0.1'].includes(parse(endpoint).host),
  dial: (endpoint) => linkTo(endpoint, parse(endpoint).subject),

  async listen(endpoint, accept) {
    const { subject } = parse(endpoint);
    const nats = new NatsClient(parse(endpoint));
    let isFree = false;
    nats.keepProcessAlive();
    nats.on('message', (frame, client) => client && frame.length > 0 && accept(linkTo(endpoint, client, frame)));
    nats.on('unheard', () => {
      isFree = true;
    });
    // The server answers in order, so by the pong it has said whether anybody else has the subject.
    nats.publish(subject);
    nats.subscribe(subject);
    await once(nats, 'pong');
    nats.on('error', (error) => process.emitWarning(`nats:${endpoint} no longer listens: ${error.message}`));
    if (isFree) return { close: () => nats.close() };
    await nats.close();
    throw new Error(`the subject ${subject} is already in use`);
  },
});
