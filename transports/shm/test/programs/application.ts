// An application to bundle. It prints whether koffi is loaded before and after shm: is used, and what came of that.
import { readFileSync } from 'node:fs';
import { createClient } from '@switchyard/client';
import { channelTo, newAddress, serveAt } from '../support/ends.js';
import { Raw } from '../support/service.js';

const hasKoffi = () => /koffi.*\.node/.test(readFileSync('/proc/self/maps', 'utf8'));

async function main(): Promise<void> {
  const address = newAddress();
  const client = createClient(Raw, channelTo(address));
  const before = hasKoffi();
  const server = await serveAt(address).catch(String);
  const call = await client.echo(Buffer.from('hello')).then(String, String);
  console.log(JSON.stringify({ before, after: hasKoffi(), listen: typeof server === 'string' ? server : 'ok', call }));
  // The channel is left open: it must not keep the process alive.
  if (typeof server !== 'string') await server.shutdown();
}

main();
