// Connects with only so many descriptors to spare, and prints each outcome. Run it under a low `ulimit -n`.
import { closeSync, openSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { createClient } from '@switchyard/client';
import { channelTo, countDescriptors, newAddress, serveAt } from '../support/ends.js';
import { Raw } from '../support/service.js';

const remote = process.argv[2] as string;
let descriptorsAtRest = countDescriptors();

async function attempt(address: string, spare: number): Promise<string> {
  const hoard: number[] = [];
  try {
    for (;;) hoard.push(openSync('/dev/null', 'r'));
  } catch {
    for (const fd of hoard.splice(0, spare)) closeSync(fd);
  }
  const channel = channelTo(address);
  const outcome = await createClient(Raw, channel)
    .echo(Buffer.alloc(1))
    .then(() => 'ok', String);
  await channel.close();
  for (const fd of hoard) closeSync(fd);
  while (countDescriptors() > descriptorsAtRest) await sleep(1);
  return outcome;
}

const firstUse = await attempt(remote, 0);
const own = newAddress();
const server = await serveAt(own);
descriptorsAtRest = countDescriptors();
const outcomes = {
  firstUse,
  clientSocket: await attempt(remote, 0),
  clientMemory: await attempt(remote, 1),
  serverSocket: await attempt(own, 1),
  serverMemory: await attempt(own, 2),
  afterwards: await attempt(own, 3),
};
await server.close();
console.log(JSON.stringify(outcomes));
