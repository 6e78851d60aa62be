// A CommonJS project in TypeScript, with generated code.
import { Code, createChannel, createClient, createServer, StatusError } from '@switchyard/grpc';
import { addHealth, healthService } from '@switchyard/grpc/services';
import { Echo } from './generated/echo';

async function main(): Promise<void> {
  const server = createServer();
  server.addService(Echo, { unary: ({ n }) => ({ n: n + 1 }) });
  addHealth(server);
  const channel = createChannel((await server.listen('tcp:127.0.0.1:0')).address);
  const client = createClient(Echo, channel);
  const reply = await client.unary({ n: 1 });
  // @ts-expect-error: the reply has a type
  reply.missing;
  const error: unknown = await client.up([]).catch((thrown) => thrown);
  const { status } = await createClient(healthService(), channel).check({});
  console.log(reply.n, error instanceof StatusError && error.code === Code.UNIMPLEMENTED, status);
  await server.shutdown();
}

main();
