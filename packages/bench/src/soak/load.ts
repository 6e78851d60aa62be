import { type Channel, Code, codeName, createClient, StatusError } from '@switchyard/grpc';
import type { Ledger } from './ledger.js';
import { BRISK, randomBelow, type Scenario, SLOW, type SoakClient } from './scenarios.js';
import { CALL_ID, Soak } from './service.js';
import { channelFor, type Route } from './sites.js';

export interface Tally {
  calls: number;
  /** The calls that succeeded on the lasting server in the other process, which is where hostile peers go. */
  servedByLasting: number;
  slowestMs: number;
  readonly byTransport: Record<string, number>;
  readonly byCode: Record<string, number>;
  /** The first few calls that were lost, and how. */
  readonly losses: string[];
}

interface Destination {
  readonly route: Route;
  channel: Channel;
  client: SoakClient;
}

const MAX_CALLS_SHOWN = 10;

/** The honest client: loops that each make one call after another, of a random kind and to a random destination. */
export class Load {
  readonly tally: Tally = { calls: 0, servedByLasting: 0, slowestMs: 0, byTransport: {}, byCode: {}, losses: [] };
  readonly #ledger: Ledger;
  readonly #destinations: Destination[];
  readonly #open = new Map<number, readonly [Scenario, Route]>();
  #loops: Promise<void>[] = [];
  #isRunning = false;
  /** Odd from just before a kill until the server is back. */
  #killPhase = 0;

  constructor(routes: readonly Route[], ledger: Ledger) {
    this.#ledger = ledger;
    this.#destinations = routes.map((route) => ({ route, ...connect(route) }));
  }

  start(): void {
    this.#isRunning = true;
    const killed = this.#destinations.filter(({ route }) => route.fate === 'killed');
    const spared = this.#destinations.filter(({ route }) => route.fate !== 'killed');
    // Calls wait for a server that is down, so it has loops of its own and does not hold up the others.
    this.#loops = [
      ...this.#startLoops(192, BRISK, spared),
      ...this.#startLoops(16, BRISK, killed),
      ...this.#startLoops(2, SLOW, spared),
      ...this.#startLoops(1, SLOW, killed),
    ];
  }

  /** Resolves when every call has ended and every channel is connected, so that all pauses look alike. */
  async pause(): Promise<void> {
    this.#isRunning = false;
    await Promise.all(this.#loops);
    await Promise.all(this.#destinations.map(({ channel }) => channel.waitForReady()));
  }

  /** Call this before each kill and after each recovery. */
  markKill(): void {
    this.#killPhase++;
  }

  /** Shuts down one channel amid its calls, and goes on with a new one. */
  async replaceChannel(): Promise<void> {
    const candidates = this.#destinations.filter(({ route }) => route.fate === 'restarted');
    const destination = candidates[randomBelow(candidates.length)] as Destination;
    const old = destination.channel;
    Object.assign(destination, connect(destination.route));
    await old.shutdown();
  }

  /** The calls that have been open longest, for when something is stuck. */
  oldestCalls(): string[] {
    return [...this.#open.values()].slice(0, MAX_CALLS_SHOWN).map((call) => describeCall(...call));
  }

  async close(): Promise<void> {
    await Promise.all(this.#destinations.map(({ channel }) => channel.shutdown()));
  }

  #startLoops(count: number, scenarios: readonly Scenario[], destinations: readonly Destination[]): Promise<void>[] {
    const lots = scenarios.flatMap((scenario) => Array<Scenario>(scenario.weight).fill(scenario));
    return Array.from({ length: count }, async () => {
      while (this.#isRunning) {
        await this.#call(
          lots[randomBelow(lots.length)] as Scenario,
          destinations[randomBelow(destinations.length)] as Destination,
        );
      }
    });
  }

  async #call(scenario: Scenario, { route, client }: Destination): Promise<void> {
    const { tally } = this;
    const id = ++tally.calls;
    const phaseAtStart = this.#killPhase;
    const startedAt = performance.now();
    this.#open.set(id, [scenario, route]);
    try {
      await scenario.run(client, id, { metadata: { [CALL_ID]: String(id) }, waitForReady: true });
      this.#ledger.record(id, 'succeeded');
      increment(tally.byCode, 'OK');
      if (route.fate === 'lasting' && route.transport !== 'inproc') tally.servedByLasting++;
    } catch (error) {
      const code = error instanceof StatusError ? error.code : Code.DATA_LOSS;
      const metKill = route.fate === 'killed' && (phaseAtStart % 2 === 1 || phaseAtStart !== this.#killPhase);
      const isExplained = code === scenario.mayFailWith || (code === Code.UNAVAILABLE && metKill);
      this.#ledger.record(id, isExplained ? 'failed' : 'lost');
      increment(tally.byCode, codeName(code));
      if (!isExplained && tally.losses.length < MAX_CALLS_SHOWN) {
        tally.losses.push(`${describeCall(scenario, route)}: ${String(error)}`);
      }
    }
    this.#open.delete(id);
    increment(tally.byTransport, route.transport);
    tally.slowestMs = Math.max(tally.slowestMs, performance.now() - startedAt);
  }
}

function connect(route: Route): Omit<Destination, 'route'> {
  const channel = channelFor(route);
  return { channel, client: createClient(Soak, channel) };
}

function describeCall({ name }: Scenario, { fate, transport }: Route): string {
  return `${name} to the ${fate} server over ${transport}`;
}

function increment(counts: Record<string, number>, key: string): void {
  counts[key] = (counts[key] ?? 0) + 1;
}
