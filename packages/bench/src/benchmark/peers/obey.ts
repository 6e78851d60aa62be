import { createInterface } from 'node:readline';
import { setImmediate } from 'node:timers/promises';
import type { Conversation, EchoClient, Library, Note } from './library.js';
import { Run } from './loads.js';
import type { Command, Footprint, Setup, Usage } from './setup.js';

const GREETING: Note = { payload: Buffer.alloc(1), n: 1, text: '' };

/** Carries out the benchmark's commands with one library, until standard input ends. */
export async function obey(library: Library): Promise<void> {
  const clients: EchoClient[] = [];
  const held: Conversation[] = [];
  const heap: object[] = [];

  function fillHeap({ heapObjects = 0 }: Setup): void {
    for (let id = heap.length; id < heapObjects; id++)
      heap.push({ id, name: `customer-${id}`, isActive: id % 2 === 0 });
  }

  async function carryOut(command: Command): Promise<unknown> {
    switch (command.do) {
      case 'serve':
        fillHeap(command.setup);
        return library.serve(command.setup);
      case 'connect':
        fillHeap(command.setup);
        for (let made = 0; made < (command.setup.connections ?? 1); made++) {
          const client = await library.connect(command.setup);
          await client.unary(GREETING);
          clients.push(client);
        }
        return null;
      case 'run':
        return new Run(command.load, command.thorough).measure(clients, command.ms);
      case 'hold':
        for (let made = 0; made < command.streams; made++) {
          const conversation = (clients[made % clients.length] as Required<EchoClient>).converse();
          await conversation.exchange(GREETING);
          held.push(conversation);
        }
        return null;
      case 'usage':
        return usage();
      case 'footprint':
        return footprint();
    }
  }

  for await (const line of createInterface(process.stdin))
    console.log(JSON.stringify(await carryOut(JSON.parse(line))));
  process.exit();
}

function usage(): Usage {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  return { cpuMicros: userCPUTime + systemCPUTime, peakBytes: maxRSS * 1024 };
}

async function footprint(): Promise<Footprint> {
  // Buffers are freed some time after the collection that finds them dead.
  for (let pass = 0; pass < 3; pass++) {
    globalThis.gc?.();
    await setImmediate();
  }
  const { heapUsed, external, rss } = process.memoryUsage();
  return { heldBytes: heapUsed + external, residentBytes: rss };
}
