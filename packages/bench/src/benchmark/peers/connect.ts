import { once } from 'node:events';
import { createServer as createHttp1Server } from 'node:http';
import { createServer } from 'node:http2';
import type { AddressInfo } from 'node:net';
import { create, createFileRegistry, type DescService, fromBinary } from '@bufbuild/protobuf';
import { FileDescriptorProtoSchema, FileDescriptorSetSchema } from '@bufbuild/protobuf/wkt';
import { type ConnectRouter, createClient, createRouterTransport } from '@connectrpc/connect';
import { connectNodeAdapter, createGrpcTransport } from '@connectrpc/connect-node';
import { loadSync } from '@grpc/proto-loader';
import { echo } from './echo.js';
import { ECHO_PROTO, type EchoClient, hostAndPort, type Note } from './library.js';
import { obey } from './obey.js';
import type { Setup } from './setup.js';

type Stub = Pick<EchoClient, 'unary'> & { down(note: Note, options: { signal: AbortSignal }): AsyncIterable<Note> };

const { fileDescriptorProtos } = loadSync(ECHO_PROTO)['demo.Note'] as { fileDescriptorProtos: Buffer[] };
const file = fileDescriptorProtos.map((bytes) => fromBinary(FileDescriptorProtoSchema, bytes));
// proto-loader leaves out the names for JSON.
for (const field of file.flatMap(({ messageType }) => messageType).flatMap((type) => type.field)) {
  field.jsonName = field.name;
}
const Echo = createFileRegistry(create(FileDescriptorSetSchema, { file })).getService('demo.Echo') as DescService;

const routes = (router: ConnectRouter): void => void router.service(Echo, echo as never);
const isInMemory = (address: string): boolean => address.startsWith('inproc:');

async function serve({ address, http1 }: Setup): Promise<string> {
  if (isInMemory(address)) return address;
  const adapter = connectNodeAdapter({ routes });
  const server = (http1 ? createHttp1Server(adapter) : createServer(adapter)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return `tcp:127.0.0.1:${(server.address() as AddressInfo).port}`;
}

function connect({ address }: Setup): EchoClient {
  const transport = isInMemory(address)
    ? createRouterTransport(routes)
    : createGrpcTransport({ baseUrl: `http://${hostAndPort(address)}`, acceptCompression: [] });
  const stub = createClient(Echo, transport) as unknown as Stub;
  return {
    unary: (note) => stub.unary(note),
    down(note) {
      // Leaving a loop over a Connect stream does not cancel its call.
      const leaving = new AbortController();
      const replies = stub.down(note, { signal: leaving.signal })[Symbol.asyncIterator]();
      const leave = async (): Promise<IteratorResult<Note>> => ({ done: true, value: leaving.abort() });
      return { [Symbol.asyncIterator]: () => ({ next: () => replies.next(), return: leave }) };
    },
  };
}

await obey({ serve, connect });
