import { checkKeys, checkRange } from '@paceline/core';
import { EncoderMeter } from './encoder-meter.js';
import { Ladder, type Rung } from './ladder.js';
import { RateSetting } from './rate-setting.js';

export interface EncoderPolicyOptions<Step extends Rung = Rung> {
  /** In order of `minBitrate`. One rung unless given. */
  ladder?: readonly Step[];
  /** Capture is skipped while what waits to be sent would take longer than this. 100 unless given. */
  maxQueueMs?: number;
  /** The rate takes this long to double. After a brief dip it climbs from its recent mean. 100 unless given. */
  doublingMs?: number;
  /** A change of rate by less than this share waits 3 s. 0.05 unless given. */
  minChange?: number;
}

/** A session and a channel both fit. */
export interface SendConditions {
  readonly targetBitrate: number;
  readonly queuedBytes: number;
  /** Where it exists, the policy sets it to what the next rung needs. */
  desiredBitrate?: number | undefined;
}

export interface EncoderSettings<Step extends Rung = Rung> {
  readonly bitrate: number;
  /** As measured, for an encoder that divides its rate by the frame rate that it is told. */
  readonly framerate: number;
  readonly rung: Step;
  /** They differ from the last, so the encoder needs to be told. */
  readonly changed: boolean;
}

const MIN_FRAMERATE_CHANGE = 0.06;
/** More than the noise of an encoder that keeps to its rate. */
const CLEAR_OVERSHOOT = 1.2;
/** Encoders refuse a rate of zero. */
const MIN_BITRATE = 1000;
/** The ladder's own margin for a step up, and a little for the target's ripple. */
const WISH_MARGIN = 1.3;
/** Capture that stops for longer, or feedback that is later, has met an outage. */
const OUTAGE_MS = 250;
/** In an outage, frames are this share of its length apart. Few then pile up, and yet the last is recent when it ends. */
const OUTAGE_SPACING = 1 / 3;

/** Turns a congestion controller's target into what an encoder should be told. It has no clock and no codec. */
export class EncoderPolicy<Step extends Rung = Rung> {
  /** True for an encoder that makes a key frame at each new setting. While undefined, the frames' sizes decide. */
  isChangeCostly: boolean | undefined;
  readonly #ladder: Ladder<Step>;
  readonly #rate: RateSetting;
  readonly #meter: EncoderMeter = new EncoderMeter();
  readonly #maxQueueMs: number;
  #settings: EncoderSettings<Step> | undefined;
  /** When `#settings` were chosen, and for what target. */
  #chosen = { atMs: 0, targetBitrate: 0 };
  #wishBitrate: number | undefined;
  /** Since the last frame that was encoded. */
  #skippedMs = 0;

  constructor(options: EncoderPolicyOptions<Step>) {
    checkKeys('the encoder policy', options, ['ladder', 'maxQueueMs', 'doublingMs', 'minChange']);
    const { ladder = [{ minBitrate: 0 } as Step] } = options;
    this.#ladder = new Ladder(ladder);
    this.#maxQueueMs = checkRange('maxQueueMs', options.maxQueueMs ?? 100, 0, Infinity);
    this.#rate = new RateSetting(
      checkRange('doublingMs', options.doublingMs ?? 100, 1, 60_000),
      checkRange('minChange', options.minChange ?? 0.05, 0, 0.5),
    );
  }

  /** By how much the encoder exceeds what it is told, and so is told less: from 1 to 2.5. */
  get overshoot(): number {
    return this.#meter.overshoot;
  }

  /**
   * Call it for each frame that the source offers. Gives the settings to encode it with, or undefined to skip it.
   * Frames that depend on each other cannot expire in an outage, so for those pass `session.overdueMs`.
   */
  onCapture(conditions: SendConditions, nowMs: number, overdueMs = 0): EncoderSettings<Step> | undefined {
    const targetBitrate = checkRange('targetBitrate', conditions.targetBitrate, 0, Number.MAX_VALUE);
    const queuedBytes = checkRange('queuedBytes', conditions.queuedBytes, 0, Infinity);
    checkRange('overdueMs', overdueMs, 0, Infinity);
    const elapsedMs = this.#meter.onCapture(checkRange('nowMs', nowMs, -Number.MAX_VALUE, Number.MAX_VALUE));
    const { overshoot } = this;
    const goalBitrate = Math.max(targetBitrate / overshoot, MIN_BITRATE);
    this.#rate.follow(goalBitrate, queuedBytes, overdueMs, elapsedMs);
    const drainBitrate = overshoot * Math.max(goalBitrate, this.#rate.rampBitrate, this.#rate.recentBitrate);
    const sinceMs = this.#skippedMs + elapsedMs;
    if ((8000 * queuedBytes) / drainBitrate > this.#maxQueueMs || sinceMs < OUTAGE_SPACING * overdueMs) {
      this.#skippedMs = sinceMs;
      return undefined;
    }
    this.#ladder.pause(overdueMs > OUTAGE_MS ? sinceMs : Math.max(this.#skippedMs - OUTAGE_MS, 0));
    this.#skippedMs = 0;

    const last = this.#settings;
    const ceilingBitrate = this.#ladder.ceilingBitrate(targetBitrate, nowMs);
    const rung = this.#ladder.choose(Math.min(goalBitrate, ceilingBitrate, this.#rate.rampBitrate), nowMs);
    this.#wish(conditions);
    const isCostly = this.#isCostly;
    const bitrate = this.#rate.choose(isCostly, elapsedMs, nowMs);
    const mustChange = bitrate !== last?.bitrate || rung !== last.rung;
    const measured = 1000 / this.#meter.intervalMs;
    const isClose = last && Math.abs(measured - last.framerate) <= MIN_FRAMERATE_CHANGE * measured;
    const framerate = last && (isClose || (isCostly && !mustChange)) ? last.framerate : Math.round(measured);
    const changed = mustChange || framerate !== last?.framerate;
    this.#meter.onSubmitted(changed && rung === last?.rung);
    this.#settings = { bitrate, framerate, rung, changed };
    this.#chosen = { atMs: nowMs, targetBitrate };
    return this.#settings;
  }

  /** Call it with the size of each frame that the encoder puts out. */
  onEncoded(bytes: number, isKeyFrame = false): void {
    checkRange('bytes', bytes, 0, Infinity);
    if (!this.#settings) return;
    // An encoder that is still on its way down to a new rate is late, not overshooting. A costly one starts afresh.
    const askedBitrate = Math.max(this.#settings.bitrate, this.#isCostly ? 0 : this.#rate.recentBitrate);
    this.#meter.onEncoded(bytes, askedBitrate, isKeyFrame);
    if (this.#meter.isAtFloor) this.#ladder.onFloor(this.#chosen.targetBitrate, this.#chosen.atMs);
    else if (this.overshoot > CLEAR_OVERSHOOT) this.#ladder.onOvershoot(this.#chosen.atMs);
  }

  get #isCostly(): boolean {
    return this.isChangeCostly ?? this.#meter.isChangeCostly;
  }

  /** Asks for what the next rung needs. A wish that the application has made itself is left alone. */
  #wish(conditions: SendConditions): void {
    const bitrate = Math.round(WISH_MARGIN * this.#ladder.next.minBitrate * this.overshoot) || undefined;
    const { desiredBitrate } = conditions;
    if (!('desiredBitrate' in conditions) || (desiredBitrate !== undefined && desiredBitrate !== this.#wishBitrate))
      return;
    this.#wishBitrate = bitrate;
    if (bitrate !== desiredBitrate) conditions.desiredBitrate = bitrate;
  }
}

export const createEncoderPolicy = <Step extends Rung = Rung>(
  options: EncoderPolicyOptions<Step> = {},
): EncoderPolicy<Step> => new EncoderPolicy(options);
