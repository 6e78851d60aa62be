import { Command } from 'commander';
import { loadRegistry, type PluginFlags, pluginOption } from '../registry.js';
import type { Terminal } from '../terminal.js';

export function transportsCommand(terminal: Terminal): Command {
  return new Command('transports')
    .description('list the address types, and what each transport can do')
    .addOption(pluginOption())
    .action(async (flags: PluginFlags) => {
      const { providers } = await loadRegistry(flags);
      const width = Math.max(...providers.map(({ type }) => type.length)) + ':  '.length;
      const lines = providers.map(({ type, capabilities }) => {
        const abilities = Object.entries(capabilities).filter(([, isAble]) => isAble);
        return `${type}:`.padEnd(width) + abilities.map(([name]) => name).join(', ');
      });
      await terminal.print(lines);
    });
}
