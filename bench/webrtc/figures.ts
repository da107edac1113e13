import { type CallRecord, FRAME_RATE, LINGER_MS } from './plan.js';

/** The W3C's WebRTC statistics count a gap of 150 ms over a frame's time as a freeze. */
const FREEZE_MS: number = 1000 / FRAME_RATE + 150;

export interface Figures {
  readonly bitrate: number;
  readonly medianMs: number;
  readonly p95Ms: number;
  readonly frozenShare: number;
  readonly framesPerSecond: number;
  readonly meanHeight: number;
  readonly keyFrames: number;
}

const quantile = (values: readonly number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.round(share * (values.length - 1))] ?? NaN;

/** What a viewer saw after the warm-up. */
export function measure({ capturedAtMs, shown, afterWarmup, atEnd }: CallRecord, warmupMs: number): Figures {
  const firstNumber = Math.round((warmupMs * FRAME_RATE) / 1000);
  const startMs = capturedAtMs[firstNumber] as number;
  const endMs = capturedAtMs.at(-1) as number;

  // A picture that was skipped or lost is late until a later one shows, so dropping frames hides no delay.
  const delaysMs: number[] = [];
  let next = 0;
  for (let number = firstNumber; number < capturedAtMs.length; number++) {
    while ((shown[next]?.number ?? Infinity) < number) next++;
    delaysMs.push((shown[next]?.atMs ?? endMs + LINGER_MS) - (capturedAtMs[number] as number));
  }

  const watched = shown.filter(({ atMs }) => atMs >= startMs && atMs <= endMs);
  let frozenMs = 0;
  let lastMs = startMs;
  for (const { atMs } of [...watched, { atMs: endMs }]) {
    if (atMs - lastMs > FREEZE_MS) frozenMs += atMs - lastMs;
    lastMs = atMs;
  }
  const seconds = (endMs - startMs) / 1000;
  return {
    bitrate: (8 * (atEnd.bytes - afterWarmup.bytes)) / seconds,
    medianMs: quantile(delaysMs, 0.5),
    p95Ms: quantile(delaysMs, 0.95),
    frozenShare: frozenMs / (endMs - startMs),
    framesPerSecond: watched.length / seconds,
    meanHeight: watched.reduce((total, { height }) => total + height, 0) / watched.length,
    keyFrames: atEnd.keyFrames - afterWarmup.keyFrames,
  };
}

/** The median of each figure. */
export function medians(runs: readonly Figures[]): Figures {
  const names = Object.keys(runs[0] ?? {}) as (keyof Figures)[];
  const entries = names.map((name) => [
    name,
    quantile(
      runs.map((run) => run[name]),
      0.5,
    ),
  ]);
  return Object.fromEntries(entries);
}
