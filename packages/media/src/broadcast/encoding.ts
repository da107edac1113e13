import type { Frame } from '../wire/message.js';
import { History } from './history.js';
import { LayerMeter, rankOf } from './layer-meter.js';

/** The least time between key frames that a relay asks for. It is the sender's default too. */
export const KEY_FRAME_INTERVAL_MS = 500;
/** By then the publisher has given up repair, and has made a key frame unasked if it is going to. */
const MAX_STUCK_MS = 2500;

/** One of the publisher's streams, as the relay knows it. */
export class Encoding {
  readonly streamId: number;
  readonly history: History = new History();
  readonly layers: LayerMeter = new LayerMeter();
  /** The most that the publisher can give it now. Undefined if the publisher makes no offers. */
  offeredBitrate: number | undefined;
  /** Of the newest key frame. */
  size = { width: 0, height: 0 };
  /** Viewers who get it or wait for it, as last counted. */
  viewerCount = 0;
  isKeyFrameWanted = false;
  #requestedAtMs: number = -Infinity;

  constructor(streamId: number) {
    this.streamId = streamId;
  }

  get isAvailable(): boolean {
    return this.offeredBitrate !== 0;
  }

  /** As measured while it flows. Otherwise as offered, and divided among its layers as it last was. */
  bitrate(droppedLayers: number, nowMs: number): number {
    const measuredBitrate = this.layers.bitrate(droppedLayers);
    if (this.offeredBitrate === undefined || this.layers.isCurrent(nowMs)) return measuredBitrate;
    return this.offeredBitrate * (measuredBitrate > 0 ? measuredBitrate / this.layers.bitrate(0) : 1);
  }

  onFrame(frame: Frame, bytes: Uint8Array, nowMs: number): void {
    this.history.add(frame, bytes, nowMs);
    if (frame.type === 'delta') {
      this.layers.onFrame(rankOf(frame.number - frame.reference), bytes.length, nowMs);
    } else if (frame.number === this.history.key?.number) {
      this.size = { width: frame.config.codedWidth ?? 0, height: frame.config.codedHeight ?? 0 };
      this.isKeyFrameWanted = false;
    }
  }

  /** True if it is time to ask the publisher. However many viewers want a key frame, that is one request. */
  takeKeyFrameRequest(nowMs: number): boolean {
    const isWanted = this.isKeyFrameWanted || nowMs - this.history.stuckSinceMs > MAX_STUCK_MS;
    if (!isWanted || this.viewerCount === 0 || nowMs - this.#requestedAtMs < KEY_FRAME_INTERVAL_MS) return false;
    this.#requestedAtMs = nowMs;
    return true;
  }
}
