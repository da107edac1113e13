import {
  type CongestionController,
  type ControllerContext,
  clamp,
  type Feedback,
  type PathState,
  type Probe,
  type SentPacket,
} from '@paceline/core';
import { Capacity } from './capacity.js';
import { Ceiling } from './ceiling.js';
import { Delay } from './delay.js';
import { Rival } from './rival.js';
import { Standing } from './standing.js';

const PACING_GAIN = 3;
const SOFT_PACING = 1.3;
const WINDOW_MS = 18;
const WINDOW_BYTES = 150;
const USE = 0.98;
const USE_FLOOR = 0.56;
const SOFT_SWING = 0.05;
const FREE_SWING = 1.5;
const SOFT_FLOOR = 0.83;
const ROUGH_USE = 0.98;
const FAIR = 0.02;
const GENTLE_MS = 1500;
const SWING = 0.017;
const BACKLOG_MS = 40;
const ROUGH_BACKLOG_MS = 5;
const DRAIN_MS = 80;
const SOFT_DRAIN_MS = 200;
const OVERDUE_MS = 60;
const ROUGH_OVERDUE_MS = 12;
const OVERDUE_SPAN = 70;
const FULL_SHARE = 0.85;
const LEAST = 0.4;
const FULL_MS = 14;
const CALM_FROM = 400;
const CALM_SPAN = 700;
const DEEP_MS = 70;
const STAND_FROM = 400;
const STAND_K = 0.2;
const BULK_MS = 400;
const BURST_MS = 30;
const TICK_MS = 7;
const RIVAL_PACING = 1.25;

const mix = (from: number, to: number, share: number): number => from + (to - from) * share;

export class Glide implements CongestionController {
  windowBytes = 0;
  pacingBitrate = 0;
  targetBitrate = 0;
  timerAtMs: number | undefined;
  readonly feedbackIntervalMs = 5;
  readonly #delay: Delay;
  readonly #capacity: Capacity;
  readonly #ceiling = new Ceiling();
  readonly #standing = new Standing();
  #rival: Rival | undefined;
  #newest = -1;
  #dryAtMs: number;
  #dueAtMs = 0;
  #pauseBitrate = 0;
  #atMs: number;
  #fullAtMs: number;
  #bold = 0;
  #use = 1;
  #marks: number[] = [];

  constructor({ startBitrate, swapped, path }: ControllerContext) {
    this.#delay = new Delay(path);
    this.#capacity = new Capacity(startBitrate / 8000);
    this.#dryAtMs = this.#atMs = path.nowMs;
    this.#fullAtMs = swapped ? path.nowMs : -Infinity;
    this.#update(path);
  }

  get probe(): Probe | undefined {
    return this.#standing.probe;
  }

  onFeedback(feedback: Feedback, path: PathState): void {
    const delay = this.#delay;
    const capacity = this.#capacity;
    const standing = this.#standing;
    for (const packet of feedback.acked) {
      if (!packet.timed || packet.sequence < this.#newest) {
        capacity.onUntimed(packet.bytes);
        continue;
      }
      this.#newest = packet.sequence;
      delay.onPacket(packet, capacity.bytesPerMs, path);
      capacity.onPacket(packet, delay, this.#bold, path);
      if (standing.onPacket(packet, delay, this.#rival !== undefined, path)) {
        this.#rival = undefined;
        this.#fullAtMs = -Infinity;
      }
    }
    const newsMs = Math.max(feedback.acked.at(-1)?.sentAtMs ?? -Infinity, feedback.lost.at(-1)?.sentAtMs ?? -Infinity);
    while (this.#marks.length > 0 && (this.#marks[0] as number) <= newsMs) this.#marks.shift();
    this.#ceiling.onFeedback(feedback, capacity.carriedBytesPerMs, path.nowMs);
    if (standing.linkBytesPerMs) this.#rival = new Rival(capacity.bytesPerMs, standing.linkBytesPerMs, path);
    standing.linkBytesPerMs = 0;
    this.#rival?.onFeedback(feedback, standing.forMs, delay.meanQueueMs, capacity.carriedBytesPerMs, path);
    if (this.#rival?.isGone) this.#rival = undefined;
    this.#atMs = path.nowMs;
    if (delay.meanQueueMs > FULL_MS || capacity.carriedBytesPerMs > FULL_SHARE * capacity.bytesPerMs)
      this.#fullAtMs = path.nowMs;
    this.#bold = clamp(
      Math.max((path.nowMs - this.#fullAtMs - CALM_FROM) / CALM_SPAN, delay.roughness, delay.meanQueueMs / DEEP_MS - 1),
      0,
      1,
    );
    this.#use =
      mix(
        clamp(USE - SOFT_SWING * (delay.swingMs - FREE_SWING), SOFT_FLOOR, USE),
        Math.max(USE_FLOOR, ROUGH_USE - SWING * delay.swingMs),
        delay.roughness,
      ) -
      FAIR * Math.log(Math.min(1, capacity.bytesPerMs / 625)) * (1 - delay.roughness) -
      delay.meanQueueMs / GENTLE_MS -
      (STAND_K * clamp(standing.forMs - STAND_FROM, 0, 1500)) / 1000;
    this.#update(path);
  }

  onPacketSent({ bytes, sentAtMs }: SentPacket, path: PathState): void {
    const { nowMs } = path;
    if (sentAtMs - (this.#marks.at(-1) ?? -Infinity) >= 5) this.#marks.push(sentAtMs);
    if (path.queuedBytes < 1) this.#dryAtMs = nowMs;
    const wasPaused = this.#pauseBitrate > 0;
    this.#pauseBitrate = 0;
    if (nowMs - this.#dryAtMs > BULK_MS) {
      this.#dueAtMs =
        Math.max(this.#dueAtMs, nowMs - BURST_MS) + (bytes * 8000) / Math.max(path.minBitrate, this.targetBitrate);
      if (this.#dueAtMs - nowMs > BURST_MS / 2 && !wasPaused)
        this.#pauseBitrate = (bytes * 8000) / (this.#dueAtMs - nowMs);
    }
    this.#update(path);
  }

  onTimer(path: PathState): void {
    this.#update(path);
  }

  figures(): Record<string, number> {
    return {
      capacityBitrate: this.#capacity.bytesPerMs * 8000,
      waitMs: this.#delay.meanQueueMs,
      jitterMs: this.#delay.jitterMs,
      bold: this.#bold,
      competing: this.#rival ? 1 : 0,
    };
  }

  #update(path: PathState): void {
    const { nowMs, bytesInFlight, queuedBytes } = path;
    const { loopMs, roughness, meanQueueMs } = this.#delay;
    const ceiling = this.#ceiling.at(nowMs);
    const rate = this.#capacity.bytesPerMs / (1 - this.#ceiling.lossRate);
    const overdueMs = nowMs - Math.max((this.#marks[0] ?? nowMs) + loopMs, this.#atMs);
    if (overdueMs > 50) this.#dryAtMs = nowMs;
    const isBulk = nowMs - this.#dryAtMs > BULK_MS;
    const heldBytes = isBulk && bytesInFlight < this.windowBytes ? 0 : Math.min(queuedBytes, rate * 400);
    const backlogMs = (bytesInFlight + heldBytes) / rate - loopMs;
    const share =
      this.#use -
      Math.max(0, overdueMs - mix(OVERDUE_MS, ROUGH_OVERDUE_MS, roughness)) / OVERDUE_SPAN -
      clamp(
        (backlogMs - mix(BACKLOG_MS, ROUGH_BACKLOG_MS, roughness)) / (mix(SOFT_DRAIN_MS, DRAIN_MS, roughness) + loopMs),
        0,
        1 - LEAST * (1 - roughness),
      );
    let target = clamp(rate * share, 0, ceiling);
    let pacing = Math.min(rate * mix(SOFT_PACING, PACING_GAIN, this.#bold), ceiling * 1.2);
    this.windowBytes = rate * (loopMs + WINDOW_MS) + WINDOW_BYTES;
    const rival = this.#rival?.bytesPerMs ?? 0;
    if (rival > target) {
      target = rival * clamp(1 - (queuedBytes / rival - 60) / 300, 0.5, 1);
      pacing = rival * RIVAL_PACING;
      this.windowBytes = Math.max(this.windowBytes, rival * (loopMs + meanQueueMs + 50) + path.maxPacketBytes);
    }
    this.targetBitrate = 8000 * target;
    this.pacingBitrate = this.#pauseBitrate || 8000 * pacing;
    this.timerAtMs = bytesInFlight > 0 && share > 0 ? nowMs + TICK_MS : undefined;
  }
}
