import type { CallLog, Period } from '../read/call-log.js';
import { Steps } from '../statistics.js';
import type { Passage } from './bottleneck.js';

const STEP_MS = 2000;
/** This many lost in a row, with none getting through for this long, are an outage and not chance. */
const OUTAGE_PACKETS = 8;
const OUTAGE_MS = 100;

export interface Outage extends Period {
  readonly lost: readonly Passage[];
}

export function outagesOf(passages: readonly Passage[]): Outage[] {
  const outages: Outage[] = [];
  let first = 0;
  passages.forEach(({ packet }, index) => {
    if (packet.isLost && index < passages.length - 1) return;
    const fromMs = (passages[first] as Passage).packet.sentAtMs;
    if (index - first >= OUTAGE_PACKETS && packet.sentAtMs - fromMs >= OUTAGE_MS) {
      const lost = passages.slice(first, index).filter(({ isOverflow }) => !isOverflow);
      if (lost.length >= OUTAGE_PACKETS) outages.push({ fromMs, toMs: packet.sentAtMs, lost });
    }
    first = index + 1;
  });
  return outages;
}

/** The link's loss rate over time. A full queue's drops are left out, since a replay's own queue makes those. */
export function lossOf(
  log: CallLog,
  passages: readonly Passage[],
  outages: readonly Outage[],
): (timeMs: number) => number {
  const inOutage = new Set(outages.flatMap(({ lost }) => lost));
  const steps = new Steps(log, STEP_MS);
  const others = passages.filter((passage) => !passage.isOverflow && !inOutage.has(passage));
  const rates = steps
    .group(others, ({ leftAtMs }) => leftAtMs)
    .map((group) => group.filter(({ packet }) => packet.isLost).length / Math.max(group.length, 1));
  return (timeMs: number): number => {
    const isOut = outages.some(({ fromMs, toMs }) => timeMs >= fromMs && timeMs < toMs);
    return isOut ? 1 : (rates[steps.indexOf(timeMs)] as number);
  };
}
