import type { Feedback, PathState } from '@paceline/core';
import { sumBytes, type Usage, type WindowRule } from '../shared/ack-clock.js';
import { DeliveryRate } from '../shared/delivery-rate.js';
import { LossWindow } from '../shared/loss-window.js';
import type { SlowStartOptions } from '../shared/slow-start.js';
import type { Member, Slots } from './slots.js';

/** Slots on a shorter path would turn over faster than timers fire. */
const MIN_RTT_MS = 1;
/** Arrival times may be bunched, stale or false, so the estimates count only up to this much of what is delivered. */
const HEADROOM = 4;
/** Long enough that one halving of the window does not hold back its return. */
const DELIVERY_RTTS = 8;

export interface PathEstimates {
  readonly availableBitrate: number | undefined;
  readonly capacityBitrate: number | undefined;
}

export interface WindowSettings extends Required<SlowStartOptions> {
  readonly exceedRequired: boolean;
}

/** Reno's window, but that it grows by k packets an RTT in congestion avoidance (eq. 1). */
export class ImtcpWindow implements WindowRule {
  readonly #reno: LossWindow;
  readonly #slots: Slots;
  readonly #member: Member = { slot: -1 };
  readonly #estimates: PathEstimates;
  readonly #delivery = new DeliveryRate();
  readonly #exceedRequired: boolean;
  #k = 1;

  constructor(slots: Slots, estimates: PathEstimates, settings: WindowSettings, firstSequence: number) {
    this.#slots = slots;
    this.#estimates = estimates;
    this.#exceedRequired = settings.exceedRequired;
    this.#reno = new LossWindow(
      {
        grow: (windowPackets, ackedPackets): number => windowPackets + (this.#k * ackedPackets) / windowPackets,
        shrink: (windowPackets): number => windowPackets / 2,
      },
      settings,
      firstSequence,
    );
  }

  get windowBytes(): number {
    return this.#reno.windowBytes;
  }

  get slowStarting(): boolean {
    return this.#reno.slowStarting;
  }

  start(windowBytes: number, running: boolean): void {
    this.#reno.start(windowBytes, running);
  }

  onFeedback(feedback: Feedback, path: PathState, usage: Usage): void {
    const rttMs = Math.max(path.smoothedRttMs, MIN_RTT_MS);
    this.#delivery.update(feedback.acked, DELIVERY_RTTS * rttMs);
    const windowBytes = this.windowBytes / path.overheadFactor;
    const deliveredBytes = (sumBytes(feedback.acked) + sumBytes(feedback.recovered)) / path.overheadFactor;
    this.#slots.onProgress(this.#member, { nowMs: path.nowMs, rttMs, deliveredBytes, windowBytes });

    const wanted = (this.#slots.increaseBytes(windowBytes, rttMs) * path.overheadFactor) / path.maxPacketBytes;
    this.#k = Math.min(wanted, this.#maxIncrease(path, rttMs));
    if (this.#exceedRequired) this.#k = Math.max(this.#k, 1);
    else if (wanted <= 0) this.#reno.thresholdBytes = Math.min(this.#reno.thresholdBytes, this.windowBytes);
    this.#reno.onFeedback(feedback, path, usage);
    if (this.#k < 0) this.#reno.thresholdBytes = Math.min(this.#reno.thresholdBytes, this.windowBytes);
  }

  onTimeout(path: PathState, usage: Usage): void {
    this.#reno.onTimeout(path, usage);
  }

  figures(): Record<string, number> {
    const slots = this.#slots;
    return {
      ...this.#reno.figures(),
      k: this.#k,
      controlSlotRtts: slots.controlRtts,
      slotTargetBitrate: slots.targetBitrate,
      evaluationSlots: slots.evaluations,
      evaluationSlotsMet: slots.evaluationsMet,
      availableBitrate: this.#estimates.availableBitrate ?? 0,
      capacityBitrate: this.#estimates.capacityBitrate ?? 0,
    };
  }

  /** k_max: eq. 3, or eq. 4 once there is a shortfall. A group shares it out. It never holds back Reno's growth. */
  #maxIncrease(path: PathState, rttMs: number): number {
    const { availableBitrate, capacityBitrate } = this.#estimates;
    if (availableBitrate === undefined || capacityBitrate === undefined) return 1;
    const wantedBitrate = availableBitrate + this.#slots.shortfallBitrate * path.overheadFactor;
    const roomPackets = (bitrate: number): number =>
      ((bitrate * rttMs) / 8000 - this.windowBytes) / path.maxPacketBytes;
    const measured = roomPackets(Math.min(wantedBitrate, capacityBitrate)) / this.#slots.members;
    return Math.max(Math.min(measured, roomPackets(HEADROOM * this.#delivery.bitrate)), 1);
  }
}
