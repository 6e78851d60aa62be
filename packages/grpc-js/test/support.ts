import { randomUUID } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import * as grpc from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';
import { createChannel, createServer, loadProto, type ServerOptions } from '@switchyard/grpc';
import { onTestFinished } from 'vitest';

export interface Note {
  n?: number;
  text?: string;
  payload?: Buffer;
}

type Extras = (grpc.Metadata | grpc.CallOptions | grpc.requestCallback<Note>)[];

export interface EchoClient extends grpc.Client {
  unary(note: Note, ...extras: Extras): grpc.ClientUnaryCall;
  down(note: Note, ...extras: Extras): grpc.ClientReadableStream<Note>;
  up(...extras: Extras): grpc.ClientWritableStream<Note>;
  bidi(...extras: Extras): grpc.ClientDuplexStream<Note, Note>;
}

const echoPath = fileURLToPath(new URL('../../examples/src/echo.proto', import.meta.url));
export const Echo = (await loadProto(echoPath)).service('demo.Echo');
export const packageDefinition = loadSync(echoPath, { defaults: true });
export const definition = packageDefinition['demo.Echo'] as grpc.ServiceDefinition;
export const TYPES = ['inproc', 'shm', 'tcp'];

export async function start(type = 'inproc', options?: ServerOptions) {
  const server = createServer(options);
  const anyPort = { tcp: 'tcp:127.0.0.1:0', web: 'web:http://127.0.0.1:0' }[type];
  const { address } = await server.listen(anyPort ?? `${type}:${randomUUID()}`);
  const channel = createChannel(address);
  onTestFinished(async () => void (await Promise.all([channel.close(), server.close()])));
  return { server, address, channel };
}

export function grpcJsClient(
  options: grpc.ClientOptions,
  address = '',
  credentials = grpc.credentials.createInsecure(),
) {
  const Client = grpc.makeGenericClientConstructor(definition, 'Echo');
  const client = new Client(address, credentials, options) as unknown as EchoClient;
  onTestFinished(() => client.close());
  return client;
}

export function unary(client: EchoClient, note: Note, ...extras: Extras) {
  return new Promise<Note | undefined>((resolve, reject) =>
    client.unary(note, ...extras, (error, reply) => (error ? reject(error) : resolve(reply))),
  );
}

export function metadataOf(entries: Record<string, grpc.MetadataValue>) {
  const metadata = new grpc.Metadata();
  for (const [name, value] of Object.entries(entries)) metadata.set(name, value);
  return metadata;
}

export async function numbersOf(notes: AsyncIterable<Note>, numbers: unknown[] = []) {
  for await (const { n } of notes) numbers.push(n);
  return numbers;
}

export function deferred<T = void>() {
  let resolve!: (value: T) => void;
  const promise = new Promise<T>((settle) => {
    resolve = settle;
  });
  return { promise, resolve };
}

/** Lets whatever can happen without the test's help happen. */
export async function settle() {
  for (let turn = 0; turn < 50; turn++) await new Promise(setImmediate);
}
