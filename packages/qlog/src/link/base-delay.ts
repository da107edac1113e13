// What a packet's transit time would have been with empty queues. Transit is arrival by the peer's clock less sending
// by ours, so it holds the clocks' offset, which drifts. The way back, which a call seldom congests, shows that drift.
import { mean, median } from '@paceline/core';
import { EVENT } from '../format.js';
import { type CallLog, figureOf, type LoggedPacket } from '../read/call-log.js';
import { maxOf, Steps } from '../statistics.js';

const STEP_MS = 1000;
/** Slopes are taken over this many steps: enough to see 100 ppm through noise. */
const DRIFT_STEPS = 8;
/** A floor that rises for fewer steps than this is a queue or a stall, and not a new route. */
const ROUTE_STEPS = 5;
/** The floor of the way back moves this much with no change of route, as the peer holds its feedback. */
const LEAST_ROUTE_CHANGE_MS = 10;

export interface BaseDelay {
  /** Of a packet sent at this time, clock offset and all. */
  transitMsAt(timeMs: number): number;
  rttMsAt(timeMs: number): number;
}

type TimedPacket = LoggedPacket & { readonly ackedAtMs: number; readonly arrivedAtMs: number };

const least = <Item>(items: readonly Item[], value: (item: Item) => number): number =>
  -maxOf(items, (item) => -value(item));

/** Milliseconds that the peer's clock gains in each of ours: the median slope of the floor of the way back. */
function driftOf(returnFloorsMs: readonly number[]): number {
  const fallsMs = returnFloorsMs.slice(1).map((laterMs, index) => (returnFloorsMs[index] as number) - laterMs);
  const usualMs = median(fallsMs.filter(Number.isFinite));
  // A jump is a change of route.
  const steadyMs = fallsMs.filter((fallMs) => Math.abs(fallMs - usualMs) < LEAST_ROUTE_CHANGE_MS);
  const runsMs = steadyMs.slice(DRIFT_STEPS - 1).map((_, index) => mean(steadyMs.slice(index, index + DRIFT_STEPS)));
  return median(runsMs) / STEP_MS || 0;
}

/** Removes every rise that lasts fewer than `ROUTE_STEPS`, and keeps the edges of the others where they are. */
function withoutBriefRises(floorsMs: readonly number[]): number[] {
  const runs = floorsMs.map((_, index) => {
    const first = Math.max(0, Math.min(index, floorsMs.length - ROUTE_STEPS));
    return Math.min(...floorsMs.slice(first, first + ROUTE_STEPS));
  });
  return runs.map((_, index) => Math.max(...runs.slice(Math.max(0, index - ROUTE_STEPS + 1), index + 1)));
}

/** Undefined if no arrival was timed. */
export function baseDelayOf(log: CallLog): BaseDelay | undefined {
  const timed = log.sent.filter((packet): packet is TimedPacket => packet.arrivedAtMs !== undefined);
  if (timed.length === 0) return undefined;
  const steps = new Steps(log, STEP_MS);
  const groups = steps.group(timed, ({ sentAtMs }) => sentAtMs);
  const returnFloors = (drift: number): number[] =>
    groups.map((group) => least(group, ({ ackedAtMs, arrivedAtMs }) => ackedAtMs * (1 + drift) - arrivedAtMs));
  const drift = driftOf(returnFloors(0));
  const outMs = withoutBriefRises(
    groups.map((group) => least(group, ({ sentAtMs, arrivedAtMs }) => arrivedAtMs - sentAtMs * (1 + drift))),
  );
  const backMs = withoutBriefRises(returnFloors(drift));
  const leastOutMs = least(outMs, Number);
  const leastBackMs = least(backMs, Number);
  // A longer route is longer both ways. A rise on the way out alone is a standing queue.
  const risesMs = outMs.map((floorMs, index) => {
    const riseMs = Math.min(floorMs - leastOutMs, (backMs[index] as number) - leastBackMs);
    return riseMs >= LEAST_ROUTE_CHANGE_MS && riseMs < Infinity ? riseMs : 0;
  });
  // The session's own figure leaves out the time for which the peer held its feedback.
  const [, minRttMs = Infinity] = figureOf(log, EVENT.metrics, 'min_rtt').at(-1) ?? [];
  const leastRttMs = Math.max(0, Math.min(leastOutMs + leastBackMs, minRttMs));
  const riseMsAt = (timeMs: number): number => risesMs[steps.indexOf(timeMs)] as number;
  return {
    transitMsAt: (timeMs: number): number => leastOutMs + drift * timeMs + riseMsAt(timeMs),
    rttMsAt: (timeMs: number): number => leastRttMs + 2 * riseMsAt(timeMs),
  };
}
