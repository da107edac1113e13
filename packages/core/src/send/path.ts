import type { PathState } from '../controller.js';
import type { Settings } from '../settings.js';
import { PIECE_HEADER_BYTES } from '../wire/data.js';

/** Stands in for a `minBitrate` of 0: a flow that sends nothing learns nothing, and would never rise again. */
export const LEAST_BITRATE = 8000;
const INITIAL_RTT_MS = 100;
/** Controllers divide by the RTT, which an in-memory link or a lying peer could make zero. */
const MIN_RTT_MS = 0.1;
const OVERHEAD_UPDATE_MS = 100;
/** About a second of memory: many frames, so that the target does not ripple with each. */
const OVERHEAD_DECAY = 0.9;
const MAX_OVERHEAD_FACTOR = 3;

/** The session's side of `PathState`: the RTT and overhead estimators, and figures that other parts keep up. */
export class Path implements PathState {
  nowMs = 0;
  hasRtt = false;
  latestRttMs: number = INITIAL_RTT_MS;
  smoothedRttMs: number = INITIAL_RTT_MS;
  minRttMs: number = INITIAL_RTT_MS;
  rttVariationMs: number = INITIAL_RTT_MS / 2;
  bytesInFlight = 0;
  queuedBytes = 0;
  nextSequence = 0;
  maxPacketBytes: number;
  overheadFactor = 1;
  /** The session target, as payload, that would meet the application's wishes. 0 for none. */
  desiredBitrate = 0;
  /** Both are the transport's, as of the last report. */
  maxReorderMs: number | undefined;
  isWindowLimited: boolean | undefined;
  readonly #settings: Settings;
  /** `overheadFactor` without repair. */
  #headerFactor = 1;
  #recentWireBytes = 0;
  #recentBodyBytes = 0;
  #recentPayloadBytes = 0;
  #overheadUpdatedAtMs: number;

  constructor(settings: Settings, nowMs: number, maxDatagramBytes: number, overheadBytes: number) {
    this.#settings = settings;
    this.nowMs = this.#overheadUpdatedAtMs = nowMs;
    this.maxPacketBytes = this.#recentWireBytes = maxDatagramBytes + overheadBytes;
    this.#recentPayloadBytes = this.#recentBodyBytes = maxDatagramBytes - PIECE_HEADER_BYTES;
    this.overheadFactor = this.#headerFactor = this.#recentWireBytes / this.#recentPayloadBytes;
  }

  get minBitrate(): number {
    return Math.min(Math.max(this.#settings.minBitrate, LEAST_BITRATE) * this.overheadFactor, this.maxBitrate);
  }

  /** It does not grow with repair, which the peer's word on loss decides. */
  get maxBitrate(): number {
    return this.#settings.maxBitrate * this.#headerFactor;
  }

  /** RFC 6298 §2. */
  addRttSample(sampleMs: number): void {
    const rttMs = Math.max(sampleMs, MIN_RTT_MS);
    this.latestRttMs = rttMs;
    if (this.hasRtt) {
      this.minRttMs = Math.min(this.minRttMs, rttMs);
      this.rttVariationMs += (Math.abs(this.smoothedRttMs - rttMs) - this.rttVariationMs) / 4;
      this.smoothedRttMs += (rttMs - this.smoothedRttMs) / 8;
    } else {
      this.hasRtt = true;
      this.minRttMs = this.smoothedRttMs = rttMs;
      this.rttVariationMs = rttMs / 2;
    }
  }

  /** Counts a packet of a message. The body of a repair is no payload. */
  addOverheadSample(wireBytes: number, bodyBytes: number, payloadBytes: number): void {
    if (this.nowMs - this.#overheadUpdatedAtMs >= OVERHEAD_UPDATE_MS) {
      this.#overheadUpdatedAtMs = this.nowMs;
      this.overheadFactor = Math.min(this.#recentWireBytes / this.#recentPayloadBytes, MAX_OVERHEAD_FACTOR);
      this.#headerFactor = Math.min(this.#recentWireBytes / this.#recentBodyBytes, MAX_OVERHEAD_FACTOR);
      this.#recentBodyBytes *= OVERHEAD_DECAY;
      this.#recentWireBytes *= OVERHEAD_DECAY;
      this.#recentPayloadBytes *= OVERHEAD_DECAY;
    }
    this.#recentWireBytes += wireBytes;
    this.#recentBodyBytes += bodyBytes;
    this.#recentPayloadBytes += payloadBytes;
  }
}
