import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { ALLOWED_RISE, type Gauge, trendsOf } from '../src/soak/gauges.js';
import { type Fact, Ledger, reconcile } from '../src/soak/ledger.js';
import { faultsOf, formatReport } from '../src/soak/report.js';
import { runSoak } from '../src/soak/soak.js';

it.runIf(process.platform === 'linux')(
  'a short soak accounts for every call and leaves nothing behind',
  { timeout: 180_000 },
  async () => {
    const report = await runSoak({ seconds: 2 });
    expect(faultsOf(report), formatReport(report)).toEqual([]);
    expect(Object.keys(report.tally.byTransport)).toHaveLength(7);
    expect(Object.keys(report.tally.byCode)).toEqual(
      expect.arrayContaining(['OK', 'ABORTED', 'CANCELLED', 'DEADLINE_EXCEEDED']),
    );
    expect(report.account.succeeded).toBe(report.tally.byCode.OK);

    const spoilt = {
      ...report,
      account: { ...report.account, duplicated: 2 },
      trends: { client: [], server: [{ gauge: 'descriptors', early: 40, late: 90, verdict: 'rising' } as const] },
      leftovers: { ...report.leftovers, client: { handlers: 1, links: 0 } },
    };
    expect(faultsOf(spoilt)).toEqual([
      '2 calls were duplicated',
      'the client was left with 1 running handlers',
      "the server's descriptors rose from 40 to 90",
    ]);
  },
);

it.each<[string, Fact[]]>([
  ['succeeded', ['ran', 'succeeded']],
  ['failed', ['failed']],
  ['failed', ['failed', 'ran']],
  ['lost', ['succeeded']],
  ['lost', ['ran', 'lost']],
  ['duplicated', ['ran', 'ran', 'succeeded']],
  ['duplicated', ['ran', 'succeeded', 'failed']],
  ['stuck', ['ran']],
  ['stuck', []],
])('the ledger counts a call as %s after %j', (column, facts) => {
  const folder = mkdtempSync(join(tmpdir(), 'ledger-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'ledger');
  const ledger = new Ledger(path, 2);
  for (const fact of facts) ledger.record(1, fact);
  ledger.close();
  const none = { succeeded: 0, failed: 0, lost: 0, duplicated: 0, stuck: 0 };
  expect(reconcile(path, 1)).toEqual({ calls: 1, ...none, [column]: 1 });
});

it.each(Object.keys(ALLOWED_RISE) as Gauge[])(
  'a steady climb in %s is told from warming up and from a spike',
  (gauge) => {
    const rising = (level: (round: number) => number) => {
      const samples = Array.from({ length: 20 }, (_, round) => ({
        ...ALLOWED_RISE,
        [gauge]: level(round) * ALLOWED_RISE[gauge],
      }));
      return trendsOf(samples, 600).flatMap((trend) => (trend.verdict === 'flat' ? [] : [trend.gauge]));
    };
    expect(rising((round) => round / 8)).toEqual([gauge]);
    expect(rising((round) => Math.min(round, 4))).toEqual([]);
    expect(rising((round) => (round === 19 ? 9 : 1))).toEqual([]);
  },
);
