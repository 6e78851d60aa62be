// The floor: protobufjs messages behind a length, answered in order, with no calls, flow control or errors.
import { once } from 'node:events';
import { type AddressInfo, createServer, connect as dial, type Socket } from 'node:net';
import { loadSync, type MethodDefinition, type ServiceDefinition } from '@grpc/proto-loader';
import { ECHO_PROTO, type EchoClient, type Note } from './library.js';
import { obey } from './obey.js';
import type { Setup } from './setup.js';

const PREFIX = 4;
const { Unary } = loadSync(ECHO_PROTO, { defaults: true })['demo.Echo'] as ServiceDefinition;
const { requestSerialize: encode, requestDeserialize: decode } = Unary as unknown as MethodDefinition<Note, Note>;

function receive(socket: Socket, onNote: (note: Note) => void): void {
  let chunks: Buffer[] = [];
  let missing = PREFIX;
  socket.setNoDelay().on('error', () => socket.destroy());
  socket.on('data', (chunk: Buffer) => {
    chunks.push(chunk);
    missing -= chunk.length;
    if (missing > 0) return;
    let bytes = chunks.length === 1 ? chunk : Buffer.concat(chunks);
    for (;;) {
      const end = PREFIX + (bytes.length < PREFIX ? 0 : bytes.readUInt32BE());
      missing = end - bytes.length;
      if (missing > 0) break;
      onNote(decode(bytes.subarray(PREFIX, end)));
      bytes = bytes.subarray(end);
    }
    chunks = bytes.length === 0 ? [] : [bytes];
  });
}

/** Sends what one turn of the event loop has produced in one write. */
function sender(socket: Socket): (note: Note) => void {
  const batch: Buffer[] = [];
  const flush = (): boolean => socket.write(Buffer.concat(batch.splice(0)));
  return (note) => {
    const bytes = encode(note);
    const prefix = Buffer.allocUnsafe(PREFIX);
    prefix.writeUInt32BE(bytes.length);
    if (batch.push(prefix, bytes) === 2) process.nextTick(flush);
  };
}

async function serve(): Promise<string> {
  const server = createServer((socket) => receive(socket, sender(socket))).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return `tcp:127.0.0.1:${(server.address() as AddressInfo).port}`;
}

function connect({ address }: Setup): EchoClient {
  const socket = dial(Number(address.split(':').pop()), '127.0.0.1');
  const send = sender(socket);
  const waiting: ((note: Note) => void)[] = [];
  receive(socket, (note) => waiting.shift()?.(note));
  return {
    unary: (note) =>
      new Promise((resolve) => {
        waiting.push(resolve);
        send(note);
      }),
  };
}

await obey({ serve, connect });
