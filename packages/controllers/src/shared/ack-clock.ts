import type { CongestionController, ControllerContext, Feedback, PathState, SentPacket } from '@paceline/core';
import { RecentMax } from './recent-max.js';
import { SourceTarget } from './source-target.js';

export const MIN_WINDOW_PACKETS = 2;
const FIRST_TIMEOUT_MS = 1000;
const MIN_TIMEOUT_MARGIN_MS = 200;
const MAX_TIMEOUT_MS = 64_000;
/** Several frames of video. */
const MIN_USE_SPAN_MS = 100;
/** For a loopback path, and a clock that is coarser than it. */
const MIN_RTT_MS = 0.1;

/** How much of its window the flow has been using. */
export interface Usage {
  /** The most bytes in flight of late. */
  readonly peakBytes: number;
  readonly largestPacketBytes: number;
}

/** What sets one window-based controller apart from another. */
export interface WindowRule {
  readonly windowBytes: number;
  /** While this is set, packets leave at this rate and the window is ignored. */
  readonly timedBitrate?: number | undefined;
  readonly slowStarting: boolean;
  /** Called once, before any feedback. `running`: the window is that of a flow which is already under way. */
  start(windowBytes: number, running: boolean, path: PathState, usage: Usage): void;
  onFeedback(feedback: Feedback, path: PathState, usage: Usage): void;
  /** Feedback has stopped. Called once for each silence. */
  onTimeout?(path: PathState, usage: Usage): void;
  figures(): Record<string, number>;
}

/** RFC 6298, with the floor on the margin and not on the sum, so that a long steady path does not time out. */
export function timeoutMs(path: PathState): number {
  if (!path.hasRtt) return FIRST_TIMEOUT_MS;
  return path.smoothedRttMs + Math.max(4 * path.rttVariationMs, MIN_TIMEOUT_MARGIN_MS);
}

/** A window is no evidence of capacity unless it is used, so it grows only to twice its use (RFC 7661). */
export const growthLimitBytes = (windowBytes: number, usage: Usage): number =>
  Math.max(windowBytes, 2 * usage.peakBytes);

/**
 * Makes a controller of a window rule. There are no acks to clock the first flight, so that is paced at the start
 * rate; the rule then starts from the window that this rate fills. The same lets it take over without a burst.
 */
export class AckClock implements CongestionController {
  windowBytes: number;
  pacingBitrate: number;
  timerAtMs: number | undefined;
  readonly #rule: WindowRule;
  readonly #target: SourceTarget;
  readonly #peak: RecentMax;
  readonly #usage = { peakBytes: 0, largestPacketBytes: 0 };
  readonly #firstSequence: number;
  readonly #running: boolean;
  #started = false;
  #timeouts = 0;
  #sentAtMs: number;

  constructor({ startBitrate, swapped, path }: ControllerContext, rule: WindowRule) {
    this.#rule = rule;
    this.#target = new SourceTarget(startBitrate, path.nowMs);
    this.#peak = new RecentMax(0, path.nowMs);
    this.#firstSequence = path.nextSequence;
    this.#running = swapped && path.hasRtt;
    this.#sentAtMs = path.nowMs;
    this.pacingBitrate = startBitrate;
    this.windowBytes = path.bytesInFlight + windowAt(startBitrate, timeoutMs(path), path);
  }

  get targetBitrate(): number {
    return this.#target.bitrate;
  }

  onPacketSent({ bytes }: SentPacket, path: PathState): void {
    this.#peak.add(path.bytesInFlight, path.nowMs, Math.max(path.smoothedRttMs, MIN_USE_SPAN_MS));
    this.#usage.peakBytes = this.#peak.value;
    this.#usage.largestPacketBytes = Math.max(this.#usage.largestPacketBytes, bytes);
    // After a pause the ack clock has stopped, and the whole window would leave at once.
    if (this.#started && path.nowMs - this.#sentAtMs > timeoutMs(path)) {
      this.pacingBitrate = Math.min(this.pacingBitrate, 2 * this.#allowedBitrate(path));
    }
    this.#sentAtMs = path.nowMs;
    if (this.timerAtMs === undefined) this.#setTimer(path);
  }

  onFeedback(feedback: Feedback, path: PathState): void {
    this.#timeouts = 0;
    this.#setTimer(path);
    if (!this.#started && !this.#start(feedback, path)) return;
    const rule = this.#rule;
    rule.onFeedback(feedback, path, this.#usage);
    this.windowBytes = rule.timedBitrate === undefined ? rule.windowBytes : Infinity;
    this.pacingBitrate = rule.timedBitrate ?? Infinity;
    this.#target.onFeedback(feedback, path, this.#allowedBitrate(path), rule.slowStarting);
  }

  /** Lets one more packet out, in case all in flight are lost, and waits twice as long. */
  onTimer(path: PathState): void {
    if (this.#timeouts++ === 0 && this.#started) this.#rule.onTimeout?.(path, this.#usage);
    this.windowBytes = path.bytesInFlight + 1;
    this.#target.limitTo(this.#target.bitrate / 2);
    this.#setTimer(path);
  }

  figures(): Record<string, number> {
    return this.#rule.figures();
  }

  /** Starts the rule on the first news of a packet that this controller sent. */
  #start({ acked, lost }: Feedback, path: PathState): boolean {
    const newest = Math.max(acked.at(-1)?.sequence ?? -1, lost.at(-1)?.sequence ?? -1);
    if (newest < this.#firstSequence) return false;
    this.#started = true;
    this.#usage.largestPacketBytes ||= path.maxPacketBytes;
    this.#rule.start(windowAt(this.pacingBitrate, path.smoothedRttMs, path), this.#running, path, this.#usage);
    return true;
  }

  #allowedBitrate(path: PathState): number {
    return this.#rule.timedBitrate ?? (this.#rule.windowBytes * 8000) / Math.max(path.smoothedRttMs, MIN_RTT_MS);
  }

  #setTimer(path: PathState): void {
    const delayMs = Math.min(timeoutMs(path) * 2 ** this.#timeouts, MAX_TIMEOUT_MS);
    this.timerAtMs = path.bytesInFlight > 0 ? path.nowMs + delayMs : undefined;
  }
}

const windowAt = (bitrate: number, spanMs: number, path: PathState): number =>
  Math.max((bitrate * spanMs) / 8000, MIN_WINDOW_PACKETS * path.maxPacketBytes);

export function sumBytes(packets: readonly SentPacket[]): number {
  let bytes = 0;
  for (const packet of packets) bytes += packet.bytes;
  return bytes;
}
