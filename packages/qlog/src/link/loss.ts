import type { CallLog, Period } from '../read/call-log.js';
import { Steps } from '../statistics.js';
import type { Passage } from './bottleneck.js';

const STEP_MS = 2000;
/** This many lost in a row, over this long, are an outage and not chance. */
const OUTAGE_PACKETS = 8;
const OUTAGE_MS = 100;

/** The runs of losses that were outages. */
export function outagesOf(passages: readonly Passage[]): Passage[][] {
  const runs: Passage[][] = [[]];
  for (const passage of passages) {
    const run = runs.at(-1) as Passage[];
    if (passage.packet.isLost && !passage.isOverflow) run.push(passage);
    else if (run.length > 0) runs.push([]);
  }
  return runs.filter((run) => {
    const { fromMs, toMs } = periodOf(run);
    return run.length >= OUTAGE_PACKETS && toMs - fromMs >= OUTAGE_MS;
  });
}

const periodOf = (run: readonly Passage[]): Period => ({
  fromMs: run[0]?.packet.sentAtMs ?? 0,
  toMs: run.at(-1)?.packet.sentAtMs ?? 0,
});

/** The link's loss rate over time. A full queue's drops are left out, since a replay's own queue makes those. */
export function lossOf(log: CallLog, passages: readonly Passage[]): (timeMs: number) => number {
  const outages = outagesOf(passages);
  const inOutage = new Set(outages.flat());
  const periods = outages.map(periodOf);
  const steps = new Steps(log, STEP_MS);
  const others = passages.filter((passage) => !passage.isOverflow && !inOutage.has(passage));
  const rates = steps
    .group(others, ({ leftAtMs }) => leftAtMs)
    .map((group) => group.filter(({ packet }) => packet.isLost).length / Math.max(group.length, 1));
  return (timeMs: number): number =>
    periods.some(({ fromMs, toMs }) => timeMs >= fromMs && timeMs <= toMs)
      ? 1
      : (rates[steps.indexOf(timeMs)] as number);
}
