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
  const rows = outcomes.flatMap((outcome) =>
    outcome.figures.map((figures, index) => [
      index === 0 ? outcome.name : '',
      figures.subject,
      figure(figures.perSecond),
      `±${Math.round(100 * figures.spread)}%`,
      figure(ratioOf(figures, outcome)),
      optional(figures.p50Micros),
      optional(figures.p99Micros),
      figure(figures.cpuMicrosPerCall),
      figure(figures.peakBytes / MIB),
    ]),
  );
  return table(
    [['Load', 'Subject', 'Per second', 'Spread', '× grpc-js', 'p50 µs', 'p99 µs', 'CPU µs', 'Peak MiB'], ...rows],
    2,
  );
}

/** The cost of a call, or of a MiB where it is the size that grows. */
export function growthTable(outcomes: readonly Outcome[]): string {
  const rows = outcomes.flatMap(({ name, figures }) => {
    const unitsOf = ({ load }: Figures): number => Math.max(1, load.payloadBytes / MIB);
    const costOf = (each: Figures): number => each.cpuMicrosPerCall / unitsOf(each);
    return figures.map((each, index) => [
      index === 0 ? name : '',
      each.subject,
      figure(each.perSecond * unitsOf(each)),
      `±${Math.round(100 * each.spread)}%`,
      figure(costOf(each)),
      figure(costOf(each) / costOf(figures[0] as Figures)),
      figure(each.peakBytes / MIB),
    ]);
  });
  return table(
    [['Series', 'Step', 'Calls or MiB per second', 'Spread', 'CPU µs each', '× first', 'Peak MiB'], ...rows],
    2,
  );
}

export function costTable(costs: readonly Costs[]): string {
  const rows = costs.map(({ subject, connectionBytes, connectionResidentBytes, streamBytes, startMs }) => [
    subject,
    ...[connectionBytes, connectionResidentBytes, streamBytes].map((bytes) => figure(bytes / 1024)),
    figure(startMs),
  ]);
  const heads = ['Idle connection, KiB held', 'KiB resident', 'Idle stream, KiB held', 'Import and first call, ms'];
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

/** One column for each load, in multiples of grpc-js. */
export function ratioTable(outcomes: readonly Outcome[], subjects: readonly string[]): string {
  const cell = (outcome: Outcome, subject: string): string => {
    const figures = outcome.figures.find((each) => each.subject === subject);
    return figures === undefined
      ? ''
      : `${ratioOf(figures, outcome).toLocaleString('en', { maximumSignificantDigits: 2 })}×`;
  };
  const label = (subject: string): string => (subject.endsWith(':') ? `\`${subject}\`` : subject);
  const rows = subjects.map((subject) => [label(subject), ...outcomes.map((outcome) => cell(outcome, subject))]);
  return table([['', ...outcomes.map(({ name }) => name)], ...rows], 1);
}
