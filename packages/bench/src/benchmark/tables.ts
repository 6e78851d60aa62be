import type { CodecTimes } from './codecs/measure.js';
import type { Figures, Outcome } from './compare.js';
import type { Costs } from './costs.js';
import type { FleetCosts } from './fleets.js';

const MIB = 1024 * 1024;

/** Three significant digits, which is more than the noise allows. */
export function figure(value: number): string {
  return value.toLocaleString('en', { maximumSignificantDigits: 3 });
}

export function ratioOf(figures: Figures, outcome: Outcome): number {
  return figures.perSecond / (outcome.figures[0] as Figures).perSecond;
}

function figuresOf(subject: string, outcome: Outcome): Figures | undefined {
  return outcome.figures.find((each) => each.subject === subject);
}

/** Markdown that is aligned, so that it reads in a terminal too. The first `textColumns` are not numbers. */
function table(rows: readonly (readonly string[])[], textColumns: number): string {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(3, ...rows.map((row) => row[column]?.length ?? 0)));
  const line = (cells: readonly string[]): string => {
    const padded = widths.map((width, column) =>
      (cells[column] ?? '')[column < textColumns ? 'padEnd' : 'padStart'](width),
    );
    return `| ${padded.join(' | ')} |`;
  };
  const rule = widths.map((width, column) => (column < textColumns ? '-' : ':').padStart(width, '-'));
  return [rows[0] ?? [], rule, ...rows.slice(1)].map(line).join('\n');
}

export function speedTable(outcomes: readonly Outcome[]): string {
  const optional = (micros: number): string => (micros === 0 ? '' : figure(micros));
  const hasGo = outcomes.length > 0 && outcomes.every((outcome) => figuresOf('grpc-go', outcome));
  const rows = outcomes.flatMap((outcome) =>
    outcome.figures.map((figures, index) => [
      index === 0 ? outcome.name : '',
      figures.subject,
      figure(figures.perSecond),
      `±${Math.round(100 * figures.spread)}%`,
      figure(ratioOf(figures, outcome)),
      ...(hasGo ? [figure(figures.perSecond / (figuresOf('grpc-go', outcome) as Figures).perSecond)] : []),
      optional(figures.p50Micros),
      optional(figures.p99Micros),
      figure(figures.cpuMicrosPerCall),
      figure(figures.peakBytes / MIB),
    ]),
  );
  const ratios = hasGo ? ['× grpc-js', '× grpc-go'] : ['× grpc-js'];
  const heads = ['Load', 'Subject', 'Per second', 'Spread', ...ratios, 'p50 µs', 'p99 µs', 'CPU µs', 'Peak MiB'];
  return table([heads, ...rows], 2);
}

/** In calls, or in MiB where it is the size that grows. */
export function growthTable(outcomes: readonly Outcome[]): string {
  const rows = outcomes.flatMap(({ name, figures }) => {
    const unitsOf = ({ load }: Figures): number => Math.max(1, load.payloadBytes / MIB);
    const rateOf = (each: Figures): number => each.perSecond * unitsOf(each);
    const costOf = (each: Figures): number => each.cpuMicrosPerCall / unitsOf(each);
    return figures.map((each, index) => [
      index === 0 ? name : '',
      each.subject,
      figure(rateOf(each)),
      `±${Math.round(100 * each.spread)}%`,
      figure(rateOf(each) / rateOf(figures[0] as Figures)),
      figure(costOf(each)),
      figure(each.peakBytes / MIB),
    ]);
  });
  return table(
    [['Series', 'Step', 'Calls or MiB per second', 'Spread', 'Rate × first', 'CPU µs each', 'Peak MiB'], ...rows],
    2,
  );
}

export function costTable(costs: readonly Costs[]): string {
  const rows = costs.map(
    ({ subject, connectionBytes, connectionResidentBytes, streamBytes, startMs, generatedStartMs }) => [
      subject,
      ...[connectionBytes, connectionResidentBytes, streamBytes].map((bytes) => figure(bytes / 1024)),
      figure(startMs),
      generatedStartMs === undefined ? '' : figure(generatedStartMs),
    ],
  );
  const heads = [
    'Idle connection, KiB held',
    'KiB resident',
    'Idle stream, KiB held',
    'Import and first call, ms',
    'With generated code',
  ];
  return table([['Subject', ...heads], ...rows], 1);
}

export function fleetTable(fleets: readonly FleetCosts[]): string {
  const rows = fleets.map(({ balancer, endpoints, pickNanos, updateMs }, index) => [
    balancer === fleets[index - 1]?.balancer ? '' : balancer,
    ...[endpoints, pickNanos, updateMs].map(figure),
  ]);
  return table([['Balancer', 'Endpoints', 'Pick, ns', 'Update, ms'], ...rows], 1);
}

export function codecTable(times: readonly CodecTimes[]): string {
  const rows = times.map(({ subject, nanos }) => [subject, ...Object.values(nanos).map(figure)]);
  return table([['Codec', ...Object.keys(times[0]?.nanos ?? {})], ...rows], 1);
}

/**
 * One column for each load, in multiples of grpc-js. Large messages have a second, in multiples of grpc-go, since
 * grpc-js's own rate for them swings by a factor of two.
 */
export function ratioTable(outcomes: readonly Outcome[], only?: readonly string[]): string {
  const columns = outcomes.map((outcome) => ({
    head: outcome.name.split('-').at(-1) ?? '',
    outcome,
    base: outcome.figures[0],
  }));
  const large = columns.find(({ head }) => head === 'large')?.outcome;
  const go = large && figuresOf('grpc-go', large);
  if (go) columns.push({ head: 'large, × grpc-go', outcome: large, base: go });
  const subjects = only ?? new Set(outcomes.flatMap(({ figures }) => figures.slice(1).map(({ subject }) => subject)));
  const rows = [...subjects].map((subject) => [
    subject.replace(/^\w+:/, '`$&`'),
    ...columns.map(({ outcome, base }) => {
      const figures = figuresOf(subject, outcome);
      if (figures === undefined || base === undefined) return '';
      return `${(figures.perSecond / base.perSecond).toLocaleString('en', { maximumSignificantDigits: 2 })}×`;
    }),
  ]);
  return table([['', ...columns.map(({ head }) => head)], ...rows], 1);
}
