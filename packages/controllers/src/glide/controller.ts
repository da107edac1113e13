import {
  type CongestionController,
  type ControllerContext,
  clamp,
  type Feedback,
  type PathState,
  type SentPacket,
} from '@paceline/core';
import { Capacity } from './capacity.js';
import { Ceiling } from './ceiling.js';
import { Delay } from './delay.js';
import { Rival } from './rival.js';

const PACING_GAIN = 2;
const WINDOW_MS = 60;
const WINDOW_PACKETS = 2;
const USE = 1;
const FAIR = 0.005;
const GENTLE_MS = 500;
const SWING = 0.015;
const BACKLOG_MS = 50;
const DRAIN_MS = 200;
const LEAST = 0.1;
const BULK_MS = 400;
const BURST_MS = 30;
const TICK_MS = 12;
const SLOW_MS = 1000;
const SLOW_W = 0;

export class Glide implements CongestionController {
  windowBytes = 0;
  pacingBitrate = 0;
  targetBitrate = 0;
  timerAtMs: number | undefined;
  readonly feedbackIntervalMs = 5;
  readonly #delay: Delay;
  readonly #capacity: Capacity;
  readonly #ceiling = new Ceiling();
  readonly #rival = new Rival();
  #newest = -1;
  #dryAtMs: number;
  #dueAtMs = 0;
  #pauseBitrate = 0;
  #slow: number;
  #atMs: number;
  #backlogMs = 0;

  constructor({ startBitrate, path }: ControllerContext) {
    this.#delay = new Delay(path);
    this.#capacity = new Capacity(startBitrate / 8000);
    this.#dryAtMs = this.#atMs = path.nowMs;
    this.#slow = startBitrate / 8000;
    this.#update(path);
  }

  onFeedback(feedback: Feedback, path: PathState): void {
    const delay = this.#delay;
    const capacity = this.#capacity;
    for (const packet of feedback.acked) {
      if (!packet.timed || packet.sequence < this.#newest) {
        capacity.onUntimed(packet.bytes);
        continue;
      }
      this.#newest = packet.sequence;
      delay.onPacket(packet, path);
      capacity.onPacket(packet, delay.waitMs, delay.loopMs, path);
      const byMs = this.#rival.onPacket(delay.waitMs, capacity.bytesPerMs, delay.loopMs, path);
      if (byMs) delay.rebase(byMs);
    }
    this.#ceiling.onFeedback(feedback, capacity.carriedBytesPerMs, path.nowMs);
    this.#rival.onFeedback(feedback, delay.loopMs + delay.meanWaitMs, path);
    const stepMs = Math.min(path.nowMs - this.#atMs, 100);
    this.#atMs = path.nowMs;
    this.#slow += ((capacity.bytesPerMs - this.#slow) * stepMs) / (stepMs + SLOW_MS);
    this.#update(path);
  }

  onPacketSent({ bytes, appLimited }: SentPacket, path: PathState): void {
    const { nowMs } = path;
    if (appLimited) this.#dryAtMs = nowMs;
    const wasPaused = this.#pauseBitrate > 0;
    this.#pauseBitrate = 0;
    if (nowMs - this.#dryAtMs > BULK_MS) {
      this.#dueAtMs = Math.max(this.#dueAtMs, nowMs - BURST_MS) + (bytes * 8000) / this.targetBitrate;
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
      waitMs: this.#delay.meanWaitMs,
      swingMs: this.#delay.swingMs,
      loopMs: this.#delay.loopMs,
      competing: this.#rival.bytesPerMs ? 1 : 0,
    };
  }

  #update(path: PathState): void {
    const { nowMs, bytesInFlight, queuedBytes, maxPacketBytes } = path;
    const { loopMs, meanWaitMs, swingMs } = this.#delay;
    const ceiling = this.#ceiling.at(nowMs);
    const rival = this.#rival.bytesPerMs;
    const fast = this.#capacity.bytesPerMs / (1 - this.#ceiling.lossRate);
    const rate = rival || fast ** (1 - SLOW_W) * this.#slow ** SLOW_W;
    const flightMs = rival ? loopMs + meanWaitMs : loopMs;
    const isBulk = nowMs - this.#dryAtMs > BULK_MS;
    const backlogMs =
      (bytesInFlight + (isBulk && bytesInFlight < this.windowBytes ? 0 : Math.min(queuedBytes, rate * 200))) / rate -
      flightMs;
    const use = rival ? 1 : USE - FAIR * Math.log(rate / 625) - meanWaitMs / GENTLE_MS - SWING * swingMs;
    const share = Math.max(LEAST, use - Math.max(0, backlogMs - BACKLOG_MS) / Math.max(DRAIN_MS, 2 * loopMs));
    this.targetBitrate = 8000 * Math.min(rate * share, rival || ceiling);
    this.pacingBitrate =
      this.#pauseBitrate || 8000 * (rival ? rival * 1.25 : Math.min(rate * PACING_GAIN, ceiling * 1.2));
    this.windowBytes = rate * (flightMs + WINDOW_MS) + WINDOW_PACKETS * maxPacketBytes;
    this.timerAtMs = bytesInFlight > 0 && share > LEAST ? nowMs + TICK_MS : undefined;
  }
}
