import type { Estimate } from './estimate.js';
import { decimalsFor, MISSING } from './format.js';
import type { Column } from './report.js';

/** How one kind of number is shown. JSON and CSV keep it as it is. */
export interface Figure {
  readonly title: string;
  readonly unit: string;
  /** From the value to the unit. */
  readonly scale: number;
  /** Three significant digits are shown, but no more decimals than this. */
  readonly decimals: number;
}

const mbps = (title: string): Figure => ({ title, unit: 'Mbit/s', scale: 1e-6, decimals: 3 });
const ms = (title: string, statistic: string): Figure => ({ title, unit: `${statistic} ms`, scale: 1, decimals: 1 });
const percent = (title: string, decimals: number): Figure => ({ title, unit: '%', scale: 100, decimals });
const ratio = (title: string, unit: string): Figure => ({ title, unit, scale: 1, decimals: 2 });

export const FIGURES = {
  capacityBitrate: mbps('Capacity'),
  throughputBitrate: mbps('Throughput'),
  utilization: percent('Link use', 1),
  lossRate: percent('Loss', 2),
  meanQueueDelayMs: ms('Queue', 'mean'),
  queueDelayP50Ms: ms('Queue', 'p50'),
  queueDelayP95Ms: ms('Queue', 'p95'),
  frameDelayP50Ms: ms('Frame', 'p50'),
  frameDelayP95Ms: ms('Frame', 'p95'),
  onTimeShare: percent('On time', 1),
  sendCov: ratio('Rate', 'CoV'),
  jainIndex: ratio('Fairness', 'Jain'),
  tcpShare: ratio('TCP share', 'θ'),
  convergenceMs: { title: 'Converges', unit: 's', scale: 1e-3, decimals: 1 },
  onTimeBitrate: mbps('On time'),
  frozenShare: percent('Frozen', 1),
  screenDelayP50Ms: ms('To screen', 'p50'),
  screenDelayP95Ms: ms('To screen', 'p95'),
  keyFrames: { title: 'Key frames', unit: 'count', scale: 1, decimals: 0 },
  keyFrameDelayMs: ms('Key frame', 'mean'),
  encoderCov: ratio('Encoder', 'CoV'),
  paddingBitrate: { title: 'Padding', unit: 'kbit/s', scale: 1e-3, decimals: 1 },
  audioOnTimeShare: percent('Audio on time', 1),
} satisfies Record<string, Figure>;

export type FigureName = keyof typeof FIGURES;
export type Figures = Partial<Record<FigureName, number>>;

export const figureColumn = (name: FigureName): Column => {
  const { title, unit } = FIGURES[name];
  return { title, unit, numeric: true };
};

export function formatFigure(name: FigureName, value: number | Estimate | undefined): string {
  if (value === undefined) return MISSING;
  const { scale, decimals: mostDecimals } = FIGURES[name];
  const { mean, margin }: Partial<Estimate> & { mean: number } = typeof value === 'number' ? { mean: value } : value;
  const decimals = decimalsFor(Math.max(Math.abs(mean), margin ?? 0) * scale, mostDecimals);
  const shown = (mean * scale).toFixed(decimals);
  return margin === undefined ? shown : `${shown} ±${(margin * scale).toFixed(decimals)}`;
}

export function formatDifference(name: FigureName, value: Estimate | undefined): string {
  return formatFigure(name, value).replace(/^(?=\d)/, '+');
}

/** Of `names`, those that any row has. */
export const figuresPresent = (
  names: readonly FigureName[],
  rows: readonly Partial<Record<FigureName, unknown>>[],
): FigureName[] => names.filter((name) => rows.some((row) => row[name] !== undefined));
