import { Command } from 'commander';
import { addRemoteFlags, openRemote, type RemoteFlags } from '../remote.js';
import { addSchemaFlags, openSchema, type SchemaFlags } from '../schema/schema.js';
import type { Terminal } from '../terminal.js';

export function listCommand(terminal: Terminal): Command {
  const command = new Command('list')
    .description("list a server's services, or one service's methods")
    .argument('<address>', 'the server, such as localhost:50051 or shm:orders')
    .argument('[service]', 'a full name, such as shop.Orders')
    .action(async (address: string, service: string | undefined, flags: RemoteFlags & SchemaFlags) => {
      await using remote = await openRemote(address, flags);
      const schema = await openSchema(remote, flags);
      if (service === undefined) return await terminal.print(await schema.serviceNames());
      const { methods, typeName } = await schema.service(service);
      await terminal.print(methods.map(({ name }) => `${typeName}/${name}`));
    });
  return addRemoteFlags(addSchemaFlags(command));
}
