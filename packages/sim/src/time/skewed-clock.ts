import type { Clock } from '@paceline/core';

/** Another host's view of `clock`: `offsetMs` ahead, and gaining `drift` of a second each second. */
export function skewClock(clock: Clock, offsetMs: number, drift: number): Clock {
  if (offsetMs === 0 && drift === 0) return clock;
  const originMs = clock.now();
  // Without this nanosecond, rounding can bring a timer back just before the time it asked for.
  const roundingMs = 1e-6;
  return {
    now: (): number => clock.now() + offsetMs + (clock.now() - originMs) * drift,
    setTimer: (delayMs: number, callback: () => void): (() => void) =>
      clock.setTimer(delayMs / (1 + drift) + roundingMs, callback),
  };
}
