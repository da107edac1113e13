import { checkKeys, checkRange, clamp } from '@paceline/core';
import { Ladder, type Rung } from './ladder.js';

export interface EncoderPolicyOptions<Step extends Rung = Rung> {
  /** In order of `minBitrate`. One rung unless given. */
  ladder?: readonly Step[];
  /** Capture is skipped while what waits to be sent would take longer than this. 100 unless given. */
  maxQueueMs?: number;
  /** The rate takes this long to double. After a brief dip it climbs from its recent mean. 500 unless given. */
  doublingMs?: number;
  /** A change of rate by less than this share is ignored. 0.05 unless given. */
  minChange?: number;
}

/** A session and a channel both fit. */
export interface SendConditions {
  readonly targetBitrate: number;
  readonly queuedBytes: number;
}

export interface EncoderSettings<Step extends Rung = Rung> {
  readonly bitrate: number;
  /** As measured, for an encoder that divides its rate by the frame rate that it is told. */
  readonly framerate: number;
  readonly rung: Step;
  /** They differ from the last, so the encoder needs to be told. */
  readonly changed: boolean;
}

const START_INTERVAL_MS = 1000 / 30;
const INTERVAL_MEMORY_FRAMES = 30;
const MIN_FRAMERATE_CHANGE = 0.06;
/** About the time that an encoder takes to follow a new rate. */
const RECENT_MS = 400;
const OVERSHOOT_MEMORY_FRAMES = 60;
const MAX_OVERSHOOT = 2.5;
/** One key frame, or one pause of the source, counts as no more than this many ordinary ones. */
const OUTLIER_FACTOR = 3;
/** Encoders refuse a rate of zero. */
const MIN_BITRATE = 1000;

/** Turns a congestion controller's target into what an encoder should be told. It has no clock and no codec. */
export class EncoderPolicy<Step extends Rung = Rung> {
  readonly #ladder: Ladder<Step>;
  readonly #maxQueueMs: number;
  readonly #doublingMs: number;
  readonly #minChange: number;
  #settings: EncoderSettings<Step> | undefined;
  /** The rate before small changes are ignored. */
  #rampBitrate: number = Infinity;
  /** Its mean over the last moments. */
  #recentBitrate = 0;
  #capturedAtMs: number | undefined;
  #intervalMs: number = START_INTERVAL_MS;
  /** Bytes produced for each byte asked for. */
  #yield = 1;

  constructor(options: EncoderPolicyOptions<Step>) {
    checkKeys('the encoder policy', options, ['ladder', 'maxQueueMs', 'doublingMs', 'minChange']);
    this.#ladder = new Ladder(options.ladder ?? [{ minBitrate: 0 } as Step]);
    this.#maxQueueMs = checkRange('maxQueueMs', options.maxQueueMs ?? 100, 0, Infinity);
    this.#doublingMs = checkRange('doublingMs', options.doublingMs ?? 500, 1, 60_000);
    this.#minChange = checkRange('minChange', options.minChange ?? 0.05, 0, 0.5);
  }

  /** By how much the encoder exceeds what it is told, and so is told less: from 1 to 2.5. */
  get overshoot(): number {
    return clamp(this.#yield, 1, MAX_OVERSHOOT);
  }

  /** Call it for each frame that the source offers. Gives the settings to encode it with, or undefined to skip it. */
  onCapture({ targetBitrate, queuedBytes }: SendConditions, nowMs: number): EncoderSettings<Step> | undefined {
    checkRange('targetBitrate', targetBitrate, 0, Number.MAX_VALUE);
    checkRange('queuedBytes', queuedBytes, 0, Infinity);
    checkRange('nowMs', nowMs, -Number.MAX_VALUE, Number.MAX_VALUE);
    this.#rampTowards(Math.max(targetBitrate / this.overshoot, MIN_BITRATE), this.#measureInterval(nowMs));
    const rung = this.#ladder.choose(this.#rampBitrate, nowMs);
    if ((8000 * queuedBytes) / Math.max(targetBitrate, MIN_BITRATE) > this.#maxQueueMs) return undefined;

    const last = this.#settings;
    const bitrate = settle(last?.bitrate, this.#rampBitrate, this.#minChange);
    const framerate = settle(last?.framerate, 1000 / this.#intervalMs, MIN_FRAMERATE_CHANGE);
    const changed = bitrate !== last?.bitrate || framerate !== last.framerate || rung !== last.rung;
    this.#settings = { bitrate, framerate, rung, changed };
    // Aged here and not on output, so that a frame which the encoder drops counts as no bytes.
    this.#yield -= this.#yield / OVERSHOOT_MEMORY_FRAMES;
    return this.#settings;
  }

  /** Call it with the size of each frame that the encoder puts out. */
  onEncoded(bytes: number): void {
    checkRange('bytes', bytes, 0, Infinity);
    if (!this.#settings) return;
    // An encoder that is still on its way down to a new rate is late, not overshooting.
    const askedBytes = (Math.max(this.#settings.bitrate, this.#recentBitrate) * this.#intervalMs) / 8000;
    this.#yield += Math.min(bytes / askedBytes, OUTLIER_FACTOR) / OVERSHOOT_MEMORY_FRAMES;
  }

  #rampTowards(goalBitrate: number, elapsedMs: number): void {
    // A controller dips its target to drain a queue. To climb back from the bottom would leave the link idle long after.
    const fromBitrate = Math.max(this.#rampBitrate, this.#recentBitrate);
    this.#rampBitrate = Math.min(goalBitrate, fromBitrate * 2 ** (elapsedMs / this.#doublingMs));
    const weight = this.#settings ? 1 - Math.exp(-elapsedMs / RECENT_MS) : 1;
    this.#recentBitrate += weight * (this.#rampBitrate - this.#recentBitrate);
  }

  #measureInterval(nowMs: number): number {
    const sinceMs = nowMs - (this.#capturedAtMs ?? nowMs - this.#intervalMs);
    const elapsedMs = clamp(sinceMs, 0, OUTLIER_FACTOR * this.#intervalMs);
    this.#capturedAtMs = nowMs;
    this.#intervalMs = clamp(this.#intervalMs + (elapsedMs - this.#intervalMs) / INTERVAL_MEMORY_FRAMES, 1, 1000);
    return elapsedMs;
  }
}

/** The old value, unless it is off by more than `minChange` of the new. */
const settle = (old: number | undefined, next: number, minChange: number): number =>
  old !== undefined && Math.abs(next - old) <= minChange * next ? old : Math.round(next);

export const createEncoderPolicy = <Step extends Rung = Rung>(
  options: EncoderPolicyOptions<Step> = {},
): EncoderPolicy<Step> => new EncoderPolicy(options);
