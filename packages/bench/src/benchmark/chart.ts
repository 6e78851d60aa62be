import type { Outcome } from './compare.js';
import { figure, ratioOf } from './tables.js';

const PANEL = { width: 440, labelWidth: 140, barWidth: 240, rowHeight: 20, titleHeight: 44 };
const COLUMNS = 2;

/** A panel of bars for each load, in multiples of grpc-js. The scale is logarithmic, since they span three powers of ten. */
export function chartOf(outcomes: readonly Outcome[]): string {
  const panelHeight = PANEL.titleHeight + PANEL.rowHeight * Math.max(...outcomes.map(({ figures }) => figures.length));
  const [width, height] = [PANEL.width * COLUMNS, panelHeight * Math.ceil(outcomes.length / COLUMNS) + 30];
  const panels = outcomes.map((outcome, index) => {
    const [x, y] = [(index % COLUMNS) * PANEL.width, Math.floor(index / COLUMNS) * panelHeight];
    return `<g transform="translate(${x} ${y})">\n${panelOf(outcome).join('\n')}\n</g>`;
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="12">`,
    '<title>Throughput in multiples of grpc-js</title>',
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    ...panels,
    `<text x="12" y="${height - 12}" fill="#555">Throughput in multiples of grpc-js, on a logarithmic scale that ends at 1,000. Switchyard is blue.</text>`,
    '</svg>\n',
  ].join('\n');
}

function panelOf(outcome: Outcome): string[] {
  const [lowest, highest] = [0.1, 1000].map(Math.log10) as [number, number];
  const bars = outcome.figures.flatMap((figures, row) => {
    const ratio = ratioOf(figures, outcome);
    const share = Math.min(1, Math.max(0.005, (Math.log10(ratio) - lowest) / (highest - lowest)));
    const [length, y] = [Math.round(share * PANEL.barWidth), PANEL.titleHeight + row * PANEL.rowHeight];
    const colour = figures.subject.includes(':') ? '#1f6feb' : '#9aa4af';
    return [
      `<text x="${PANEL.labelWidth - 8}" y="${y + 4}" text-anchor="end">${figures.subject}</text>`,
      `<rect x="${PANEL.labelWidth}" y="${y - 7}" width="${length}" height="14" fill="${colour}"/>`,
      `<text x="${PANEL.labelWidth + length + 6}" y="${y + 4}">${figure(ratio)}×</text>`,
    ];
  });
  return [`<text x="12" y="22" font-weight="bold">${outcome.name}: ${outcome.description}</text>`, ...bars];
}
