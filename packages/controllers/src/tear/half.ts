import {
  type ArrivedPacket,
  checkRange,
  clamp,
  type ReceiverHalf,
  type ReceiverHalfFactory,
  type ReceiverHalfStart,
} from '@paceline/core';
import { DeliveryRate } from '../shared/delivery-rate.js';
import { DelaySignal } from './delay-signal.js';
import { Emulator, STATES } from './emulator.js';
import { EPOCH_WEIGHTS, Epochs } from './epochs.js';
import { decodeSettings } from './settings.js';

/** Several frames of video, so that the pauses between them average out. */
const MIN_SPAN_MS = 100;
/** How far the window's rate may run ahead of the average. Among rivals it seldom gets there, so their share stands. */
const MAX_WINDOW_LEAD = 3;
const MIN_RTT_MS = 1;
const MAX_RTT_MS = 60_000;

/** Turns arrivals into a rate. Rates in here are in full packets per millisecond. */
class TearHalf implements ReceiverHalf {
  urgent = false;
  readonly #bitratePerRate: number;
  readonly #timing: { rttMs: number; rttDeviationMs: number; interarrivalMs: number };
  readonly #arrivals = new DeliveryRate();
  readonly #emulator: Emulator;
  readonly #epochs: Epochs;
  readonly #delay: DelaySignal | undefined;
  #rate: number;
  #starting = true;
  #packets = 0;
  #firstAtMs: number | undefined;

  constructor(start: ReceiverHalfStart) {
    const { signal, weights, thresholds } = decodeSettings(start.settings);
    const rttMs = boundRtt(checkRange('rttMs', start.rttMs, 0, Infinity));
    const minRttMs = boundRtt(checkRange('minRttMs', start.minRttMs, 0, Infinity));
    this.#bitratePerRate = 8000 * checkRange('maxPacketBytes', start.maxPacketBytes, 1, 2 ** 17);
    this.#rate = checkRange('bitrate', start.bitrate, 1, 1e12) / this.#bitratePerRate;
    this.#timing = { rttMs, rttDeviationMs: 0, interarrivalMs: 1 / this.#rate };
    this.#epochs = new Epochs(EPOCH_WEIGHTS[weights], this.#rate);
    this.#emulator = new Emulator(Math.max(this.#rate * rttMs, 1), this.#timing, {
      onRound: (packets, durationMs): void => this.#epochs.addRound(packets, durationMs),
      onDecrease: (): void => this.#onDecrease(),
    });
    if (signal === 'delay') this.#delay = new DelaySignal(thresholds, minRttMs);
  }

  onPacket(packet: ArrivedPacket): void {
    const { arrivedAtMs } = packet;
    const isRateUsed = this.#rate < 2 * this.#arrivalRate;
    if (this.#delay) {
      if (this.#delay.onPacket(packet)) this.#emulator.onCongestion(arrivedAtMs);
      // Numbered afresh, so that it sees no gaps.
      this.#emulator.onPacket(this.#packets++, arrivedAtMs, isRateUsed);
    } else {
      this.#emulator.onPacket(packet.sequence, arrivedAtMs, isRateUsed);
    }
    // Last, so that a silence is judged by the spacing of the packets before it.
    this.#measure(packet);
    if (this.#starting) this.#rate = this.#windowRate;
  }

  report(nowMs: number): readonly number[] {
    this.#emulator.advance(nowMs);
    this.urgent = false;
    if (!this.#starting) {
      // In a long epoch the window would run far ahead of the average, and the link would stay unused for minutes.
      this.#epochs.raiseTo(this.#windowRate / MAX_WINDOW_LEAD);
      this.#rate = this.#epochs.rate;
    }
    const { window, state } = this.#emulator;
    return [this.#rate * this.#bitratePerRate, window, STATES.indexOf(state), Number(this.#starting)];
  }

  get #windowRate(): number {
    return this.#emulator.window / this.#timing.rttMs;
  }

  get #arrivalRate(): number {
    return 1 / this.#timing.interarrivalMs;
  }

  #measure({ bytes, arrivedAtMs, rttMs }: ArrivedPacket): void {
    const timing = this.#timing;
    const errorMs = boundRtt(rttMs) - timing.rttMs;
    timing.rttMs += errorMs / 8;
    timing.rttDeviationMs += (Math.abs(errorMs) - timing.rttDeviationMs) / 4;
    const arrival = { bytes, arrivedAtMs, sentAtMs: arrivedAtMs, appLimited: false };
    const spanMs = Math.max(timing.rttMs, MIN_SPAN_MS);
    this.#arrivals.update([arrival], spanMs);
    // Until half a span has passed, the measurement reads low, and the rate that the sender gave is the better guess.
    this.#firstAtMs ??= arrivedAtMs;
    if (arrivedAtMs - this.#firstAtMs < spanMs / 2) return;
    if (this.#arrivals.bitrate > 0) timing.interarrivalMs = this.#bitratePerRate / this.#arrivals.bitrate;
  }

  #onDecrease(): void {
    this.urgent = true;
    if (!this.#starting) {
      this.#epochs.endEpoch();
      return;
    }
    // The first slow start says little of the path. What was arriving at its end says more.
    this.#starting = false;
    this.#epochs.restart(this.#arrivalRate);
    this.#emulator.resize(Math.min(this.#emulator.window, this.#arrivalRate * this.#timing.rttMs));
  }
}

const boundRtt = (rttMs: number): number => clamp(rttMs, MIN_RTT_MS, MAX_RTT_MS);

/**
 * The part of `tear()` that runs at the receiver. An end whose own controller is another lists it in
 * `receiverHalves`, and its peers that use `tear()` then get a report each RTT in place of fuller feedback.
 */
export const tearReceiver: ReceiverHalfFactory = { name: 'tear/1', create: (start) => new TearHalf(start) };
