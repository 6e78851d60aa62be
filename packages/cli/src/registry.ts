import { createRegistry, type Registry } from '@switchyard/registry';
import { asYielding } from '@switchyard/registry/internal';
import { addEnvironmentPlugins } from '@switchyard/registry/plugins';
import { tcpTransport, unixAbstractTransport, unixTransport } from '@switchyard/transport-http2';
import { inprocTransport } from '@switchyard/transport-inproc';
import { shmTransport } from '@switchyard/transport-shm';
import { webTransport } from '@switchyard/transport-web';
import { wssTransport, wsTransport } from '@switchyard/transport-websocket';
import { workerTransport } from '@switchyard/transport-worker';
import type { Option } from 'commander';
import { checkingInput } from './failure.js';
import { listOption } from './flags.js';
import { loadPlugin } from './plugins.js';

export interface PluginFlags {
  readonly plugin?: readonly string[];
}

export function pluginOption(): Option {
  return listOption('--plugin <module>', 'a package or file that exports more transports');
}

/** The built-in transports and the plugins. A plugin takes the place of a built-in transport of its type. */
export async function loadRegistry({ plugin = [] }: PluginFlags): Promise<Registry> {
  const builtIn = [tcpTransport(), unixTransport(), unixAbstractTransport(), inprocTransport(), shmTransport()];
  const registry = createRegistry([
    ...builtIn,
    ...[webTransport(), wsTransport(), wssTransport(), workerTransport()].map(asYielding),
  ]);
  await checkingInput(async () => {
    addEnvironmentPlugins(registry);
    for (const specifier of plugin) {
      for (const provider of await loadPlugin(specifier)) registry.register(provider, { replace: true });
    }
  });
  return registry;
}
