// One process of the soak. It does what the conductor asks, and ends when the conductor goes away.
import { setTimeout as sleep } from 'node:timers/promises';
import { createClient } from '@switchyard/grpc';
import { countLinks, type Sample, takeSample } from './gauges.js';
import { Ledger } from './ledger.js';
import { Load, type Tally } from './load.js';
import { SLOW } from './scenarios.js';
import { Handlers, Soak } from './service.js';
import { channelFor, type Fate, type Route, Site } from './sites.js';

/** How long handlers and connections may take to go after their calls and peers have. */
const SETTLE_MS = 15_000;

const [ledgerPath = '', batchSize] = process.argv.slice(2);
const ledger = new Ledger(ledgerPath, Number(batchSize));
const handlers = new Handlers((id) => ledger.record(id, 'ran'));
const sites = new Map<Fate, Site>();
const linksAtStart = countLinks();
let load: Load;

export interface Leftovers {
  readonly handlers: number;
  readonly links: number;
}

const commands = {
  async serve(fate: Fate, routes: readonly Route[]): Promise<readonly Route[]> {
    const site = new Site(routes, handlers);
    sites.set(fate, site);
    await site.start();
    return site.routes;
  },
  replaceServer: (fate: Fate, how: 'shutdown' | 'close') => sites.get(fate)?.replace(how),

  /** Keeps calls open on each route, so that a kill also leaves a server with a dead client. */
  keepCalling(routes: readonly Route[]): void {
    for (const [i, route] of routes.entries()) void callForEver(route, i);
  },

  prepareLoad(routes: readonly Route[]): void {
    load = new Load(routes, ledger);
  },
  startLoad: () => load.start(),
  pauseLoad: () => load.pause(),
  markKill: () => load.markKill(),
  replaceChannel: () => load.replaceChannel(),
  oldestCalls: (): string[] => load?.oldestCalls() ?? [],
  tally: (): Tally => load.tally,

  sample: (): Sample => takeSample(),
  unrecordedBytes: (): number => handlers.unrecordedBytes,
  closeLedger: () => ledger.close(),

  /** Shuts everything down gracefully, and says what is left all the same. */
  async finish(): Promise<Leftovers> {
    await Promise.all([load?.close(), ...[...sites.values()].map((site) => site.stop())]);
    for (const giveUpAt = performance.now() + SETTLE_MS; ; await sleep(20)) {
      const left = { handlers: handlers.running, links: countLinks() - linksAtStart };
      if (left.handlers + left.links === 0 || performance.now() > giveUpAt) return left;
    }
  },
};

export type Commands = typeof commands;

async function callForEver(route: Route, turn: number): Promise<never> {
  const client = createClient(Soak, channelFor(route));
  for (let next = turn; ; next++) {
    await SLOW[next % SLOW.length]?.run(client, 0, { waitForReady: true });
    await sleep(200);
  }
}

process.on('message', async ([ticket, name, values]: [number, keyof Commands, unknown[]]) => {
  process.send?.([ticket, await Reflect.apply(commands[name], undefined, values)]);
});
process.on('disconnect', () => process.exit());
