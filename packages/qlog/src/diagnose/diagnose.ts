import { bottleneckOf } from '../link/bottleneck.js';
import { CAPACITY_STEP_MS } from '../link/capacity.js';
import type { CallLog, Period } from '../read/call-log.js';
import { Steps } from '../statistics.js';
import { type Cause, type Finding, findCause } from './causes.js';
import { type Summary, summaryOf } from './summary.js';
import { recentHigh, type Symptom, symptomsAt } from './symptoms.js';
import { type Moment, timelineOf } from './timeline.js';

/** A stretch in which the call was bad, for one likely cause. */
export interface Spell extends Period, Finding {
  readonly symptoms: readonly Symptom[];
}

export interface Diagnosis {
  readonly summary: Summary;
  readonly timeline: readonly Moment[];
  readonly spells: readonly Spell[];
}

/** Moments from `from` up to `to`. */
interface Range {
  from: number;
  to: number;
}

// In moments of half a second.
/** Trouble that returns within this is the same trouble. */
const LONGEST_LULL = 4;
/** A cause comes before its symptoms. */
const LEAD = 2;
/** A long spell is judged in pieces of about this length, since its cause may change. */
const PIECE = 8;
/** QUIC's header and tag come on top of the 28 or 48 bytes of IP and UDP. */
const LEAST_QUIC_OVERHEAD_BYTES = 50;

function badRanges(symptoms: readonly (readonly Symptom[])[]): Range[] {
  const ranges: Range[] = [];
  symptoms.forEach((own, index) => {
    const last = ranges.at(-1);
    if (own.length === 0) return;
    if (last && index - last.to <= LONGEST_LULL) last.to = index + 1;
    else ranges.push({ from: index, to: index + 1 });
  });
  return ranges;
}

/** Splits a range where its cause changes. What has no cause of its own is the aftermath of the piece before. */
function splitByCause({ from, to }: Range, judge: (piece: Range) => Finding): (Range & Finding)[] {
  const count = Math.max(1, Math.round((to - from) / PIECE));
  const edge = (index: number): number => from + Math.round(((to - from) * index) / count);
  const pieces = Array.from({ length: count }, (_, index) => {
    const piece = { from: edge(index), to: edge(index + 1) };
    return { ...piece, ...judge(piece) };
  });
  const parts: (Range & Finding)[] = [];
  pieces.forEach((piece, index) => {
    const last = parts.at(-1);
    const causes: (Cause | undefined)[] = [piece.cause, pieces[index + 1]?.cause];
    if (last && (piece.cause === 'unknown' || causes.includes(last.cause))) last.to = piece.to;
    else parts.push(piece);
  });
  return parts;
}

/** A call's figures over time, and each spell in which it was bad, with the likely cause. */
export function diagnose(log: CallLog): Diagnosis {
  const steps = new Steps(log, CAPACITY_STEP_MS);
  const bottleneck = bottleneckOf(log);
  const passages = steps.group(bottleneck?.passages ?? [], ({ packet }) => packet.sentAtMs);
  // The last moment is not whole, and its packets' fates are not yet known.
  const timeline = timelineOf(log, steps, bottleneck).slice(0, Math.max(1, steps.count - 1));
  const symptoms = timeline.map((_, index) => symptomsAt(timeline, index));
  const symptomsIn = ({ from, to }: Range): Symptom[] => [...new Set(symptoms.slice(from, to).flat())];
  const spells = badRanges(symptoms).flatMap((range) => {
    const judge = (piece: Range): Finding => {
      const from = Math.max(0, piece.from - LEAD);
      return findCause({
        moments: timeline.slice(from, piece.to),
        passages: passages.slice(from, piece.to).flat(),
        symptoms: symptomsIn(piece),
        earlierBitrate: Math.max(...[range, piece].map((own) => recentHigh(timeline, own.from, 'deliveredBitrate'))),
        baseRttMs: bottleneck?.base.rttMsAt(steps.startOf(from)) ?? NaN,
        isOverQuic: (log.overheadBytes ?? 0) >= LEAST_QUIC_OVERHEAD_BYTES,
      });
    };
    return splitByCause(range, judge).map(({ from, to, cause, evidence }): Spell => {
      return {
        fromMs: steps.startOf(from),
        toMs: steps.startOf(to),
        symptoms: symptomsIn({ from, to }),
        cause,
        evidence,
      };
    });
  });
  return { summary: summaryOf(log, timeline, bottleneck?.passages ?? []), timeline, spells };
}
