import type { Clock, DatagramTransport, TransportListener } from '@paceline/core';
import type { HostSpec } from '../input/flow-spec.js';
import { toMs } from '../input/units.js';
import { type Random, uniform } from '../random.js';
import type { Schedule } from '../time/schedule.js';

/** Keeps a time that is on a grid but for rounding from slipping to the line before. */
const ROUNDING = 1e-9;
/** With exact timers, a wait for a rounded clock to move could be tried again without end. */
const TICK_WITH_ROUNDED_CLOCK = '1ms';

/** The machine at one end of a flow. Its timers may be late, its clock rounded, and its thread busy. */
export class Host {
  /** What a program on this host has. */
  readonly clock: Clock;
  readonly #exactClock: Clock;
  readonly #random: Random;
  readonly #tickMs: number;
  readonly #jitterMs: number;
  readonly #isEverBusy: boolean;
  /** Defined while the thread is busy. */
  #waiting: (() => void)[] | undefined;

  constructor(spec: HostSpec, exactClock: Clock, schedule: Schedule, random: Random) {
    const { clockResolution, timerTick = clockResolution && TICK_WITH_ROUNDED_CLOCK, timerJitter, busy = [] } = spec;
    const resolutionMs = toMs(clockResolution ?? '0ms');
    this.#exactClock = exactClock;
    this.#random = random;
    this.#tickMs = toMs(timerTick ?? '0ms');
    this.#jitterMs = toMs(timerJitter ?? '0ms');
    this.#isEverBusy = busy.length > 0;
    schedule.periods(busy, (isBusy) => this.#setBusy(isBusy));
    const isPerfect = !(resolutionMs || this.#tickMs || this.#jitterMs || this.#isEverBusy);
    this.clock = isPerfect
      ? exactClock
      : {
          now: (): number =>
            resolutionMs ? Math.floor(exactClock.now() / resolutionMs + ROUNDING) * resolutionMs : exactClock.now(),
          setTimer: (delayMs: number, callback: () => void): (() => void) => this.#setTimer(delayMs, callback),
        };
  }

  /** Runs a task now, or once the thread is free. */
  run(task: () => void): void {
    if (this.#waiting) this.#waiting.push(task);
    else task();
  }

  /** The transport as a program on this host sees it: what arrives waits for the thread. */
  attach(transport: DatagramTransport): DatagramTransport {
    if (!this.#isEverBusy) return transport;
    return {
      maxDatagramSize: transport.maxDatagramSize,
      overheadBytes: transport.overheadBytes,
      get isWindowLimited(): boolean | undefined {
        return transport.isWindowLimited;
      },
      get maxReorderMs(): number | undefined {
        return transport.maxReorderMs;
      },
      send: (datagram: Uint8Array): boolean => transport.send(datagram),
      close: (): void => transport.close(),
      listen: (listener: TransportListener): void =>
        transport.listen({
          onDatagram: (datagram: Uint8Array): void => this.run(() => listener.onDatagram(datagram)),
          onWritable: (): void => listener.onWritable(),
          onClose: (error?: Error): void => listener.onClose(error),
        }),
    };
  }

  #setBusy(isBusy: boolean): void {
    const waiting = this.#waiting ?? [];
    this.#waiting = isBusy ? waiting : undefined;
    if (!isBusy) for (const task of waiting) task();
  }

  #setTimer(delayMs: number, callback: () => void): () => void {
    let isCancelled = false;
    const cancel = this.#exactClock.setTimer(this.#lateDelayMs(delayMs), () =>
      this.run(() => isCancelled || callback()),
    );
    return (): void => {
      isCancelled = true;
      cancel();
    };
  }

  #lateDelayMs(delayMs: number): number {
    const tickMs = this.#tickMs;
    const jitterMs = this.#jitterMs && uniform(this.#random, 0, this.#jitterMs);
    if (tickMs === 0) return delayMs + jitterMs;
    const nowMs = this.#exactClock.now();
    // A timer never fires in the tick in which it was set. The margin is wide enough for a clock that is days ahead.
    const nextTick = Math.floor(nowMs / tickMs + 1e-3) + 1;
    return Math.max(nextTick, Math.ceil((nowMs + delayMs) / tickMs)) * tickMs - nowMs + jitterMs;
  }
}
