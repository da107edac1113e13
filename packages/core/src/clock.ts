export interface Clock {
  /** Monotonic milliseconds, fractional, from any origin. */
  now(): number;
  /** Calls back once, no sooner than `delayMs` from now. Returns its cancel. */
  setTimer(delayMs: number, callback: () => void): () => void;
}

export const systemClock: Clock = {
  now: (): number => performance.now(),
  setTimer(delayMs: number, callback: () => void): () => void {
    // setTimeout drops the fraction, and a timer that fires early only has to be set again.
    const timer = setTimeout(callback, Math.ceil(delayMs));
    return (): void => clearTimeout(timer);
  },
};
