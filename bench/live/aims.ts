import { type LinkSpec, toMs } from 'paceline/sim';
import { milliseconds, percent } from '../support/table.js';
import { UNCONTROLLED } from './options.js';
import type { TrialResult } from './run.js';

export type Row = TrialResult & { name: string };

const LEAST_UTILIZATION = 0.7;
const GLIDE_UTILIZATION = 0.8;
const GLIDE_ADDED_DELAY_MS = 60;

function verdict(who: string, rows: readonly Row[], utilization: number, p95DelayMs: number, limit: string): string {
  const missed = rows.filter((row) => !(row.utilization >= utilization && row.p95DelayMs < p95DelayMs));
  const outcome = missed.length > 0 ? `MISSED by ${missed.map(({ name }) => name).join(', ')}` : 'met';
  return `${who}: at least ${percent(utilization)} of the link, p95 under ${milliseconds(p95DelayMs)} (${limit}): ${outcome}.`;
}

/** A line for each aim that the rows can be held to. */
export function judge(rows: readonly Row[], link: LinkSpec): string[] {
  const baseline = rows.find(({ name }) => name === UNCONTROLLED);
  const controlled = rows.filter((row) => row !== baseline);
  const glide = rows.filter(({ name }) => name === 'glide');
  const lines: string[] = [];
  if (baseline && controlled.length > 0) {
    lines.push(verdict('Each', controlled, LEAST_UTILIZATION, baseline.p95DelayMs / 3, `a third of ${UNCONTROLLED}`));
  }
  if (glide.length > 0 && link.delay !== undefined) {
    const limitMs = toMs(link.delay) + GLIDE_ADDED_DELAY_MS;
    lines.push(verdict('glide', glide, GLIDE_UTILIZATION, limitMs, `the path's own and ${GLIDE_ADDED_DELAY_MS} more`));
  }
  return lines;
}
