import { type AckedPacket, clamp, type PathState, type Probe, type SentPacket } from '@paceline/core';
import { statedMaxBitrate } from '../shared/rate-limits.js';
import { runBitrates } from './acknowledged-rate.js';

/** The first two probes, as multiples of the start rate. */
const START_SCALES = [3, 6];
/** Any other is at this multiple of the estimate. */
const SCALE = 2;
/** An estimate over this share of the last probe's rate leads to another probe. */
const FURTHER_THRESHOLD = 0.7;
const RESULT_TIMEOUT_MS = 1000;
const APP_LIMITED_INTERVAL_MS = 5000;
const DEFAULT_MAX_BITRATE = 5e6;
/** A probe lasts this long, within bounds on its packets. */
const DURATION_MS = 15;
const MIN_PACKETS = 5;
const MAX_PACKETS = 500;
const MIN_RECEIVED_SHARE = 0.8;
/** A probe that arrives over twice as fast as it left was bunched on the way. */
const MAX_VALID_RATIO = 2;
/** One that arrives under 90% as fast has found the capacity, and the estimate is set a little below that. */
const SATURATED_RATIO = 0.9;
const SATURATED_SHARE = 0.95;
/** The margin of RFC 6298. */
const JITTER_VARIATIONS = 4;

/** Probes at the start, and every 5 s while the source leaves the estimate unused, and goes on while they succeed. */
export class Prober {
  probe: Probe | undefined;
  readonly #path: PathState;
  /** The rates still to be probed. The session runs one probe at a time. */
  readonly #waiting: number[];
  /** What has arrived of each probe that awaits its result. */
  readonly #arrivals = new Map<Probe | undefined, AckedPacket[]>();
  #unsentPackets = 0;
  #probedAtMs = -Infinity;
  /** An estimate above this asks for another probe. */
  #furtherBitrate = Infinity;

  /** Without a `startBitrate` there are no start-up probes. */
  constructor(path: PathState, startBitrate: number | undefined) {
    this.#path = path;
    this.#waiting = startBitrate ? START_SCALES.map((scale) => scale * startBitrate) : [];
  }

  /** Probes start from here, so a session that sends nothing does not pad either. */
  onPacketSent({ probe }: SentPacket, estimateBitrate: number, appLimitedSinceMs: number): void {
    const { nowMs } = this.#path;
    if (probe === this.probe) this.#unsentPackets--;
    if (nowMs - this.#probedAtMs > RESULT_TIMEOUT_MS + this.#path.smoothedRttMs) {
      this.#arrivals.clear();
      this.#furtherBitrate = Infinity;
      this.#unsentPackets = 0;
    }
    if (this.#unsentPackets > 0) return;
    const isDue = nowMs - Math.max(appLimitedSinceMs, this.#probedAtMs) >= APP_LIMITED_INTERVAL_MS;
    const isWanted = isDue || estimateBitrate > this.#furtherBitrate;
    const bitrate = this.#waiting.shift() ?? (isWanted ? SCALE * estimateBitrate : 0);
    const mostBitrate = statedMaxBitrate(this.#path) ?? DEFAULT_MAX_BITRATE;
    if (bitrate > 0 && estimateBitrate < mostBitrate)
      this.#start(Math.min(bitrate, mostBitrate), bitrate < mostBitrate);
  }

  /** Returns the rate that the latest probe among these packets shows the path to carry, if any does. */
  measure(acked: readonly AckedPacket[], estimateBitrate: number): number | undefined {
    let bitrate: number | undefined;
    for (const packet of acked) {
      const arrivals = this.#arrivals.get(packet.probe);
      if (!arrivals || arrivals.push(packet) < MIN_RECEIVED_SHARE * (packet.probe as Probe).packets) continue;
      const { sent, received } = runBitrates(arrivals);
      if (received > MAX_VALID_RATIO * sent) continue;
      const shown = received < SATURATED_RATIO * sent ? SATURATED_SHARE * received : Math.min(sent, received);
      // Not in libwebrtc: a probe is so short that jitter spreads it, and that alone must not lower the estimate.
      const withoutJitter = runBitrates(arrivals, JITTER_VARIATIONS * this.#path.rttVariationMs).received;
      bitrate = Math.max(shown, Math.min(estimateBitrate, SATURATED_SHARE * withoutJitter));
    }
    return bitrate;
  }

  #start(bitrate: number, mayGoFurther: boolean): void {
    const { nowMs, maxPacketBytes } = this.#path;
    const packets = clamp(Math.ceil((bitrate * DURATION_MS) / 8000 / maxPacketBytes), MIN_PACKETS, MAX_PACKETS);
    this.probe = { bitrate, packets, pad: true };
    this.#arrivals.set(this.probe, []);
    this.#unsentPackets = packets;
    this.#probedAtMs = nowMs;
    this.#furtherBitrate = mayGoFurther ? FURTHER_THRESHOLD * bitrate : Infinity;
  }
}
