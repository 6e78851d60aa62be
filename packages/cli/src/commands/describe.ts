import { Command } from 'commander';
import { usageFailure } from '../failure.js';
import { addRemoteFlags, openRemote, type RemoteFlags } from '../remote.js';
import { printDeclaration, printMethod } from '../schema/print.js';
import { addSchemaFlags, openSchema, type Schema, type SchemaFlags, splitMember } from '../schema/schema.js';
import type { Terminal } from '../terminal.js';

export function describeCommand(terminal: Terminal): Command {
  const command = new Command('describe')
    .description('show a service, method, message or enum')
    .argument('<address>', 'the server, such as localhost:50051 or shm:orders')
    .argument('<symbol>', 'a full name, such as shop.Order or shop.Orders/Get')
    .action(async (address: string, symbol: string, flags: RemoteFlags & SchemaFlags) => {
      await using remote = await openRemote(address, flags);
      await terminal.print(await describe(await openSchema(remote, flags), symbol.replace(/^[./]/, '')));
    });
  return addRemoteFlags(addSchemaFlags(command));
}

async function describe(schema: Schema, symbol: string): Promise<string[]> {
  const declaration = symbol.includes('/') ? undefined : await schema.find(symbol);
  if (declaration !== undefined) return printDeclaration(declaration);

  const [owner] = splitMember(symbol);
  if (!symbol.includes('/') && (owner === '' || (await schema.find(owner))?.kind !== 'service')) {
    throw usageFailure(`There is no service, method or type named "${symbol}". Names include their package`);
  }
  const method = await schema.method(symbol);
  const types = [...new Set([method.input, method.output])];
  return [printMethod(method), ...types.flatMap((type) => ['', ...printDeclaration(type)])];
}
