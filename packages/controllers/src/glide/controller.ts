import {
  type AckedPacket,
  type CongestionController,
  type ControllerContext,
  clamp,
  type Feedback,
  type PathState,
  type Probe,
  type SentPacket,
} from '@paceline/core';
import { blend } from './blend.js';
import { Capacity } from './capacity.js';
import { Ceiling } from './ceiling.js';
import { Delay } from './delay.js';
import { Rival } from './rival.js';
import { Silence } from './silence.js';
import { Standing } from './standing.js';
import { Temper } from './temper.js';
import { Trains } from './trains.js';

/** A frame must leave faster than the link takes it to show the link's rate; only just, where others feel its burst. */
const GENTLE_PACING = 1.3;
const BOLD_PACING = 3.2;
/** Where a burst would be dropped: under a ceiling, or in a queue that a rival keeps full. */
const TIGHT_PACING = 1.2;
/** The queue that the window allows. The rest waits at the sender, where it can still expire. */
const WINDOW_QUEUE_MS = 20;
const WINDOW_SPARE_BYTES = 300;
/** A rival's queue moves too fast for a close fit. */
const RIVAL_WINDOW_QUEUE_MS = 50;
/** A backlog of one large frame is normal on a steady link. On a rough one any may be the start of a stall. */
const FREE_BACKLOG_MS = 40;
/** Beyond that it drains over this time and one loop. */
const DRAIN_MS = 200;
const ROUGH_DRAIN_MS = 30;
/** An encoder cannot follow a deeper dip in time to matter, unless the link may stop altogether. */
const MAX_DRAIN = 0.6;
/** A source that has not run dry for this long is not following the target, so its own queue counts for little. */
const DEAF_AFTER_MS = 3000;
const DEAF_BACKLOG_MS = 70;
/** Feedback may be this late for no fault of the link's. The target then falls to nothing over the span. */
const PATIENCE_MS = 60;
const ROUGH_PATIENCE_MS = 2;
const SILENCE_SPAN_MS = 80;
const SILENCE_TICK_MS = 7;
/** Reports cost both ends processor time, and only a bold flow gains from having them sooner. */
const FEEDBACK_MS = 10;
const BOLD_FEEDBACK_MS = 5;
/** On a longer path the flow goes on from this share of its old rate, if the link still has it. */
const RESUME_SHARE = 0.7;
/** A floor under every rate, for a session whose `minBitrate` is 0: 8 kbit/s. */
const LEAST_BYTES_PER_MS = 1;

/** Feeds the parts, and turns what they know into a target, a pacing rate and a window. See docs/controllers/glide.md. */
export class Glide implements CongestionController {
  windowBytes = 0;
  pacingBitrate = 0;
  targetBitrate = 0;
  feedbackIntervalMs = 0;
  timerAtMs: number | undefined;
  probe: Probe | undefined;
  readonly #delay: Delay;
  readonly #capacity: Capacity;
  readonly #temper: Temper;
  readonly #trains: Trains;
  readonly #ceiling: Ceiling = new Ceiling();
  readonly #standing: Standing = new Standing();
  readonly #silence: Silence = new Silence();
  #rival: Rival | undefined;
  #newestSequence = -1;
  /** The estimate when the queue was last empty. */
  #unqueuedBytesPerMs = 0;
  /** What the network should be given: the target, but for the backlog at the sender. */
  #sendBytesPerMs = 0;

  constructor({ startBitrate, swapped, path }: ControllerContext) {
    this.#delay = new Delay(path);
    this.#capacity = new Capacity(startBitrate / 8000);
    this.#temper = new Temper(swapped ? path.nowMs : -Infinity);
    this.#trains = new Trains(path.nowMs);
    this.#update(path);
  }

  onPacketSent({ bytes }: SentPacket, path: PathState): void {
    if (path.queuedBytes === 0) this.#trains.dryAtMs = path.nowMs;
    this.#trains.onPacketSent(bytes, this.#sendBytesPerMs, path.nowMs);
    this.#silence.onPacketSent(path.nowMs);
    this.#update(path);
  }

  onFeedback(feedback: Feedback, path: PathState): void {
    for (const packet of feedback.acked) {
      if (packet.timed && packet.sequence > this.#newestSequence) this.#onTimed(packet, path);
      else this.#capacity.onUntimed(packet.bytes);
    }
    const { forMs } = this.#standing;
    const carried = this.#carried(path);
    this.#silence.onFeedback(feedback, path.nowMs);
    this.#ceiling.onFeedback(feedback, carried, path.nowMs);
    this.#temper.update(this.#delay, this.#capacity, forMs, path.nowMs);
    this.#rival?.onFeedback(feedback, this.#delay.meanQueueMs, forMs, carried, path);
    if (this.#rival?.isGone) this.#rival = undefined;
    this.probe = this.#standing.probe;
    this.feedbackIntervalMs = blend(FEEDBACK_MS, BOLD_FEEDBACK_MS, this.#temper.boldness);
    this.#update(path);
  }

  onTimer(path: PathState): void {
    this.#update(path);
  }

  figures(): Record<string, number> {
    return {
      capacityBitrate: 8000 * this.#capacity.bytesPerMs,
      queueMs: this.#delay.meanQueueMs,
      jitterMs: this.#delay.noise.jitterMs,
      roughness: this.#delay.noise.roughness,
      boldness: this.#temper.boldness,
      competing: this.#rival ? 1 : 0,
    };
  }

  #onTimed(packet: AckedPacket, path: PathState): void {
    const capacity = this.#capacity;
    const standing = this.#standing;
    this.#newestSequence = packet.sequence;
    this.#delay.onPacket(packet, capacity.bytesPerMs, path);
    capacity.onPacket(packet, this.#delay, this.#temper.boldness, path);
    const verdict = standing.onPacket(packet, this.#delay, this.#carried(path), this.#rival !== undefined);
    if (standing.forMs === 0) this.#unqueuedBytesPerMs = capacity.bytesPerMs;
    if (verdict === 'rival') this.#rival ??= new Rival(standing.linkBytesPerMs, path);
    if (verdict !== 'longer path') return;
    this.#rival = undefined;
    this.#delay.rebase(standing.floorMs);
    const resumed = RESUME_SHARE * Math.min(this.#unqueuedBytesPerMs, standing.linkBytesPerMs);
    capacity.bytesPerMs = Math.max(capacity.bytesPerMs, resumed);
  }

  #update(path: PathState): void {
    const { nowMs, bytesInFlight } = path;
    const { loopMs, meanQueueMs } = this.#delay;
    const { roughness } = this.#delay.noise;
    const trains = this.#trains;
    // Packets lost by chance had their turn at the bottleneck too.
    const rate = Math.max(this.#capacity.bytesPerMs / (1 - this.#ceiling.lossRate), LEAST_BYTES_PER_MS);
    const ceiling = this.#ceiling.bytesPerMsAt(nowMs);

    const lateAtMs = this.#silence.dueAtMs(loopMs) + blend(PATIENCE_MS, ROUGH_PATIENCE_MS, roughness);
    const silence = clamp((nowMs - lateAtMs) / SILENCE_SPAN_MS, 0, 1);
    // What piles up behind a stall is no sign of a bulk source.
    if (silence === 1) trains.dryAtMs = nowMs;
    this.timerAtMs = silence < 1 ? Math.max(lateAtMs, nowMs) + SILENCE_TICK_MS : undefined;

    const isDeaf = nowMs - trains.dryAtMs > DEAF_AFTER_MS;
    const heldMs = Math.min(path.queuedBytes / rate, isDeaf ? DEAF_BACKLOG_MS : Infinity);
    const queuedMs = bytesInFlight / rate - loopMs;
    const use = this.#temper.use - silence;
    let target = Math.min(rate * (use - this.#drain(queuedMs + heldMs)), ceiling);
    let send = Math.min(rate * (use - this.#drain(queuedMs)), ceiling);
    let pacing = Math.min(rate * blend(GENTLE_PACING, BOLD_PACING, this.#temper.boldness), ceiling * TIGHT_PACING);
    this.windowBytes = rate * (loopMs + WINDOW_QUEUE_MS) + WINDOW_SPARE_BYTES;

    const floor = this.#rival?.bytesPerMs ?? 0;
    if (floor > Math.max(target, 0)) {
      target = floor * (1 - this.#drain(heldMs));
      send = floor;
      pacing = floor * TIGHT_PACING;
      this.windowBytes = Math.max(this.windowBytes, floor * (loopMs + meanQueueMs + RIVAL_WINDOW_QUEUE_MS));
    }
    this.#sendBytesPerMs = Math.max(send, leastBytesPerMs(path));
    this.targetBitrate = 8000 * Math.max(target, 0);
    this.pacingBitrate = 8000 * (trains.pauseBytesPerMs || pacing);
  }

  #carried(path: PathState): number {
    return Math.max(this.#capacity.carriedBytesPerMs, leastBytesPerMs(path));
  }

  /** The share of the rate to give up so that this backlog drains. */
  #drain(backlogMs: number): number {
    const { roughness } = this.#delay.noise;
    const spanMs = blend(DRAIN_MS, ROUGH_DRAIN_MS, roughness) + this.#delay.loopMs;
    return clamp((backlogMs - FREE_BACKLOG_MS * (1 - roughness)) / spanMs, 0, blend(MAX_DRAIN, 1, roughness));
  }
}

const leastBytesPerMs = (path: PathState): number => Math.max(path.minBitrate / 8000, LEAST_BYTES_PER_MS);
