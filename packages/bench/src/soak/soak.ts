import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { compile, makeCertificates } from '@switchyard/tooling';
import type { Episode } from './arena.js';
import { Member, STUCK_MS } from './crew.js';
import { type Sample, trendsOf } from './gauges.js';
import { EPISODES } from './hostile.js';
import { reconcile } from './ledger.js';
import type { EpisodeReport, Report } from './report.js';
import { inprocRoutes, type Route, remoteRoutes } from './sites.js';

export interface SoakPlan {
  /** The time under mixed load. The hostile episodes come after it, and take a third as long again. */
  readonly seconds: number;
  readonly onProgress?: (line: string) => void;
}

const LEDGER_BATCH = 8192;
const MAX_ROUNDS = 20;
const MIN_ROUNDS = 3;
const MAX_CROWD_SIZE = 10;
/** The mean time between one upheaval and the next, in a long run. */
const CALM_MS = 2000;

export async function runSoak(plan: SoakPlan): Promise<Report> {
  const program = await compile(new URL('./member.ts', import.meta.url));
  const folder = await mkdtemp(join(tmpdir(), 'soak-'));
  const conductor = new Conductor(program, folder, plan);
  try {
    return await conductor.run();
  } catch (cause) {
    throw new Error(['The soak broke off.', ...(await conductor.openCalls())].join('\nStill open: '), { cause });
  } finally {
    await conductor.killAll();
    await rm(folder, { recursive: true });
  }
}

/** Runs three processes: a client and a server that live throughout and are measured, and a victim that is killed. */
class Conductor {
  readonly #program: string;
  readonly #folder: string;
  readonly #plan: SoakPlan;
  readonly #ledgerPath: string;
  readonly #client: Member;
  readonly #server: Member;
  #victim: Member;
  #lasting: readonly Route[] = [];
  #killed: readonly Route[] = [];
  #upheavals = 0;

  constructor(program: string, folder: string, plan: SoakPlan) {
    this.#program = program;
    this.#folder = folder;
    this.#plan = plan;
    this.#ledgerPath = join(folder, 'ledger');
    this.#client = new Member('client', program, this.#ledgerPath, LEDGER_BATCH);
    this.#server = new Member('server', program, this.#ledgerPath, LEDGER_BATCH);
    this.#victim = this.#newVictim();
  }

  async run(): Promise<Report> {
    const [client, server, { seconds, onProgress }] = [this.#client, this.#server, this.#plan];
    await this.#setUp();
    const rounds = Math.min(MAX_ROUNDS, Math.max(MIN_ROUNDS, Math.floor(seconds / 5)));
    const samples = { client: [] as Sample[], server: [] as Sample[] };
    const startedAt = performance.now();
    for (let round = 1; round <= rounds; round++) {
      await this.#runRound(startedAt + (seconds * 1000 * round) / rounds);
      samples.client.push(await client.ask('sample'));
      samples.server.push(await server.ask('sample'));
      onProgress?.(`Round ${round} of ${rounds}: ${(await client.ask('tally')).calls} calls`);
    }
    const mixed = { seconds: (performance.now() - startedAt) / 1000, calls: (await client.ask('tally')).calls };

    // A victim that makes no calls, so that what the server sends outside the ledger goes to hostile peers alone.
    await this.#replaceVictim([]);
    const episodes: EpisodeReport[] = [];
    for (const [name, episode] of Object.entries(EPISODES)) {
      onProgress?.(`Peers that ${name}`);
      episodes.push(await this.#runEpisode(name, episode));
    }

    const tally = await client.ask('tally');
    const leftovers = { client: await client.ask('finish'), server: await server.ask('finish') };
    await Promise.all([client.ask('closeLedger'), server.ask('closeLedger')]);
    return {
      mixed,
      upheavals: this.#upheavals,
      tally,
      account: reconcile(this.#ledgerPath, tally.calls),
      trends: { client: trendsOf(samples.client, seconds), server: trendsOf(samples.server, seconds) },
      episodes,
      leftovers,
    };
  }

  openCalls(): Promise<string[]> {
    return this.#client.ask('oldestCalls').catch(() => []);
  }

  async killAll(): Promise<void> {
    await Promise.all([this.#client, this.#server, this.#victim].map((member) => member.kill()));
  }

  async #setUp(): Promise<void> {
    const certificates = makeCertificates();
    const serve = (member: Member, routes: Route[]): Promise<readonly Route[]> =>
      member.ask('serve', (routes[0] as Route).fate, routes);
    const [lasting, killed, ...others] = await Promise.all([
      serve(this.#server, remoteRoutes('lasting', this.#folder, certificates)),
      serve(this.#victim, remoteRoutes('killed', this.#folder, certificates)),
      serve(this.#server, remoteRoutes('restarted', this.#folder, certificates)),
      ...(['lasting', 'restarted', 'killed'] as const).map((fate) => serve(this.#client, inprocRoutes(fate))),
    ]);
    this.#lasting = lasting;
    this.#killed = killed;
    await this.#victim.ask('keepCalling', lasting);
    await this.#client.ask('prepareLoad', [lasting, killed, ...others].flat());
  }

  /** Load with at least one of each upheaval, and then a pause in which every call must end. */
  async #runRound(endAt: number): Promise<void> {
    const calm = (): Promise<void> => sleep(Math.random() * 2 * Math.min(CALM_MS, this.#plan.seconds * 30));
    await this.#client.ask('startLoad');
    do {
      await calm();
      await Promise.all([
        this.#server.ask('replaceServer', 'restarted', 'shutdown'),
        this.#client.ask('replaceServer', 'restarted', 'shutdown'),
        this.#client.ask('replaceChannel'),
      ]);
      await calm();
      await this.#replaceVictim(this.#lasting);
      this.#upheavals++;
    } while (performance.now() < endAt);
    await this.#client.ask('pauseLoad');
  }

  async #replaceVictim(routesToCall: readonly Route[]): Promise<void> {
    await this.#client.ask('markKill');
    await Promise.all([this.#victim.kill(), this.#client.ask('replaceServer', 'killed', 'close')]);
    this.#victim = this.#newVictim();
    await this.#victim.ask('serve', 'killed', this.#killed);
    await this.#victim.ask('keepCalling', routesToCall);
    await this.#client.ask('markKill');
  }

  #newVictim(): Member {
    return new Member('victim', this.#program, this.#ledgerPath, 1);
  }

  async #runEpisode(name: string, episode: Episode): Promise<EpisodeReport> {
    const [client, server] = [this.#client, this.#server];
    const successes = async (): Promise<number> => (await client.ask('tally')).servedByLasting;
    const durationMs = (this.#plan.seconds * 1000) / 3 / Object.keys(EPISODES).length;
    const crowdSize = Math.min(Math.ceil(durationMs / 500), MAX_CROWD_SIZE);
    const peak = { heap: 0, resident: 0 };
    const measure = async (): Promise<void> => {
      const atStart = await successes();
      while ((await successes()) === atStart) await sleep(5);
      const { heap, resident } = await server.ask('sample');
      Object.assign(peak, { heap: Math.max(peak.heap, heap), resident: Math.max(peak.resident, resident) });
    };
    const before = await successes();
    await client.ask('startLoad');
    const overdue = sleep(durationMs + STUCK_MS, undefined, { ref: false });
    const outcome = await Promise.race([
      episode({ routes: this.#lasting, server, durationMs, crowdSize, measure }),
      overdue,
    ]);
    if (outcome === undefined) throw new Error(`The server kept peers that ${name}, or served nobody beside them`);
    const honestCalls = (await successes()) - before;
    await client.ask('pauseLoad');
    return { name, outcome, honestCalls, ...peak };
  }
}
