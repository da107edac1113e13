import {
  type CongestionController,
  type ControllerContext,
  clamp,
  type Feedback,
  type PathState,
  type SentPacket,
} from '@paceline/core';
import { sumBytes } from '../shared/ack-clock.js';
import { QueueDelay } from '../shared/queue-delay.js';
import { withinLimits } from '../shared/rate-limits.js';
import { RecentMax } from '../shared/recent-max.js';
import { ReferenceWindow, VIRTUAL_RTT_MS } from './reference-window.js';

/** §4.2.1.4. */
const QDELAY_AVG_G = 1 / 4;
/** The reference code renews its base delay this often, where RFC 6817 takes ten minutes. */
const BASE_DELAY_WINDOW_MS = 60_000;
/** §4.2.2. */
const BYTES_IN_FLIGHT_HEAD_ROOM = 1.5;
/**
 * From the reference code: as the queue delay grows unsteady, the window's growth slows and REF_WND_OVERHEAD falls.
 * Here the measure is the delay's mean excess over qdelay_avg, in which one spike counts for little.
 */
const MIN_REF_WND_OVERHEAD = 1.5;
const MAX_REF_WND_OVERHEAD = 3;
const UNSTEADY_DEVIATION_MS = 2.5;
const DEVIATION_GAIN = 1 / 32;
/** The reference code leaves this much room for frames that are larger than the mean. */
const FRAME_SIZE_HEADROOM = 1.1;
/** §4.3.3. */
const RATE_PACE_MIN = 50_000;
const PACKET_PACING_HEADROOM = 1.5;
/** §5: reports of 100 bytes take 2% of the rate, and one comes for each frame. */
const BITS_PER_REPORT = (100 * 8) / 0.02;
const FRAME_MS = 1000 / 30;

/** The sender of §4. The session keeps the list of packets, finds losses and smooths the RTT (§4.1, §4.2.1.1). */
export class Scream implements CongestionController {
  targetBitrate: number;
  readonly #window: ReferenceWindow;
  readonly #queueDelay = new QueueDelay(BASE_DELAY_WINDOW_MS);
  readonly #queueTargetMs: number;
  /** Of this round trip and the last. */
  readonly #maxBytesInFlight: RecentMax;
  #hasRtt: boolean;
  /** qdelay_avg. */
  #averageQueueMs = 0;
  #deviationMs: number;
  #averagedAtMs = -Infinity;

  constructor({ startBitrate, swapped, path }: ControllerContext, queueTargetMs: number) {
    this.targetBitrate = startBitrate;
    this.#window = new ReferenceWindow(path);
    this.#window.setBitrate(startBitrate);
    this.#queueTargetMs = queueTargetMs;
    this.#maxBytesInFlight = new RecentMax(path.bytesInFlight, path.nowMs);
    this.#hasRtt = path.hasRtt;
    // A running flow may be at the link's rate already, so it begins with care.
    this.#deviationMs = swapped ? UNSTEADY_DEVIATION_MS : 0;
  }

  /** §4.3.1. */
  get windowBytes(): number {
    return (
      this.#window.bytes * (MIN_REF_WND_OVERHEAD + (MAX_REF_WND_OVERHEAD - MIN_REF_WND_OVERHEAD) * this.#steadiness)
    );
  }

  /** §4.3.3. */
  get pacingBitrate(): number {
    return Math.max(this.targetBitrate, RATE_PACE_MIN) * PACKET_PACING_HEADROOM;
  }

  get feedbackIntervalMs(): number {
    return clamp((1000 * BITS_PER_REPORT) / this.targetBitrate, 1, FRAME_MS);
  }

  /** From 0 to 1. */
  get #steadiness(): number {
    return Math.max(1 - this.#deviationMs / UNSTEADY_DEVIATION_MS, 0);
  }

  onPacketSent(_: SentPacket, path: PathState): void {
    this.#maxBytesInFlight.add(path.bytesInFlight, path.nowMs, path.smoothedRttMs);
  }

  onFeedback({ acked, lost }: Feedback, path: PathState): void {
    if (!path.hasRtt) return;
    const window = this.#window;
    // The first window rested on a guess of the RTT.
    if (!this.#hasRtt) window.setBitrate(this.targetBitrate);
    this.#hasRtt = true;
    // §4.1.2: lost packets count too.
    const newlyAckedBytes = sumBytes(acked) + sumBytes(lost);

    for (const packet of acked) this.#queueDelay.add(packet, path);
    const queueMs = this.#queueDelay.latestMs;
    this.#averageQueue(queueMs, path);
    const targetMs = this.#queueTargetMs;

    if (lost.length > 0) window.onLoss();
    else if (queueMs > targetMs / 2) window.onDelay(clamp(this.#averageQueueMs / (targetMs / 2) - 1, 0, 1));
    if (this.targetBitrate < path.maxBitrate) {
      const delayScale = Math.max(1 - this.#averageQueueMs / (targetMs / 4), 0.1) * Math.max(this.#steadiness, 0.1);
      const maxAllowedBytes = path.maxPacketBytes + this.#maxBytesInFlight.value * BYTES_IN_FLIGHT_HEAD_ROOM;
      window.increase(newlyAckedBytes, delayScale, maxAllowedBytes);
    }
    this.#updateTarget(path);
  }

  figures(): Record<string, number> {
    return {
      referenceWindowBytes: this.#window.bytes,
      queueMs: this.#averageQueueMs,
      steadiness: this.#steadiness,
    };
  }

  /** §4.2.1.4: slow to rise, so that a spike of jitter passes, and quick to fall. */
  #averageQueue(queueMs: number, { nowMs, smoothedRttMs }: PathState): void {
    if (nowMs - this.#averagedAtMs < Math.min(VIRTUAL_RTT_MS, smoothedRttMs)) return;
    this.#averagedAtMs = nowMs;
    this.#averageQueueMs = Math.min(queueMs, this.#averageQueueMs + QDELAY_AVG_G * (queueMs - this.#averageQueueMs));
    const excessMs = Math.min(queueMs - this.#averageQueueMs, 2 * UNSTEADY_DEVIATION_MS);
    this.#deviationMs += DEVIATION_GAIN * (excessMs - this.#deviationMs);
  }

  /** §4.4: the window over the RTT, less while it is only a few packets. As in the reference code, bytes in flight play no part. */
  #updateTarget(path: PathState): void {
    const share = (1 - clamp(this.#window.packetRatio - 0.1, 0, 0.2)) / FRAME_SIZE_HEADROOM;
    this.targetBitrate = withinLimits((share * 8000 * this.#window.bytes) / path.smoothedRttMs, path);
  }
}
