// `queue:name`: a whole transport, over queues in memory that take frames of up to 1,000 bytes.
import { createMessageTransport, type MessageLink } from '@switchyard/grpc/transport';

/** An end of a link reads one queue and writes the other. `null` says that the writer has closed. */
type Queue = { readonly waiting: (Uint8Array | null)[]; read?: () => void };

function linkOver(input: Queue, output: Queue): MessageLink {
  const put = (item: Uint8Array | null): void => {
    output.waiting.push(item);
    output.read?.();
  };
  return {
    send: put,
    close: () => put(null),
    receive(onFrame, onClose) {
      input.read = () => {
        for (const item of input.waiting.splice(0)) item === null ? onClose() : onFrame(item);
      };
      input.read();
    },
  };
}

const listeners = new Map<string, (link: MessageLink) => void>();

export default createMessageTransport({
  type: 'queue',
  isLocal: true,
  maxFrameBytes: 1000,
  dial(name) {
    const accept = listeners.get(name);
    if (accept === undefined) throw new Error('nobody is listening');
    const [up, down] = [{ waiting: [] }, { waiting: [] }];
    accept(linkOver(up, down));
    return linkOver(down, up);
  },
  listen(name, accept) {
    if (listeners.has(name)) throw new Error(`queue:${name} is already in use`);
    listeners.set(name, accept);
    return { close: () => listeners.delete(name) };
  },
});
