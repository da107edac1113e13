import { clamp } from '../checks.js';
import type { CapacityBounds, Feedback, Probe } from '../controller.js';
import { MAX_PROBE_PACKETS } from './controller-host.js';

/** Three gaps to be timed by, however few the bytes. */
const MIN_PACKETS = 4;
/** Room for the headers of every layer. */
const MIN_PACKET_BYTES = 100;
/** Jitter alone can stretch a train by about this many times its usual size. */
const WORST_JITTERS = 3;

/** One run of padded packets, and what its spread at the peer says of the path. */
export class ProbeTrain implements Probe {
  readonly pad = true;
  readonly bitrate: number;
  readonly packets: number;
  readonly packetBytes: number;
  /** Sent, and neither acked nor lost. */
  bytesInFlight = 0;
  lostPackets = 0;
  /** Since the first timed packet, which only starts the watch; and of those, up to the last timed one. */
  #ackedBytes = 0;
  #bytes = 0;
  #sentFromMs = Infinity;
  #sentUntilMs = 0;
  #arrivedFromMs = Infinity;
  #arrivedUntilMs = -Infinity;

  constructor(bytes: number, bitrate: number, maxPacketBytes: number) {
    this.bitrate = bitrate;
    this.packets = clamp(Math.ceil(bytes / maxPacketBytes), MIN_PACKETS, MAX_PROBE_PACKETS);
    this.packetBytes = clamp(Math.floor(bytes / this.packets), MIN_PACKET_BYTES, maxPacketBytes);
  }

  onFeedback({ acked, lost }: Feedback): void {
    for (const { probe, bytes } of lost) {
      if (probe !== this) continue;
      this.bytesInFlight -= bytes;
      this.lostPackets++;
    }
    for (const { probe, bytes, sentAtMs, arrivedAtMs, timed } of acked) {
      if (probe !== this) continue;
      this.bytesInFlight -= bytes;
      if (this.#sentFromMs < Infinity) this.#ackedBytes += bytes;
      if (!timed) continue;
      this.#bytes = this.#ackedBytes;
      this.#sentFromMs = Math.min(this.#sentFromMs, sentAtMs);
      this.#sentUntilMs = sentAtMs;
      this.#arrivedFromMs = Math.min(this.#arrivedFromMs, arrivedAtMs);
      this.#arrivedUntilMs = Math.max(this.#arrivedUntilMs, arrivedAtMs);
    }
  }

  /** Only a train that the path has stretched, and kept whole, shows an upper bound. */
  bounds(jitterMs: number): CapacityBounds {
    const sendingMs = Math.max(this.#sentUntilMs - this.#sentFromMs, 0);
    const arrivingMs = Math.max(this.#arrivedUntilMs - this.#arrivedFromMs, sendingMs);
    const leastMs = arrivingMs - WORST_JITTERS * jitterMs;
    return {
      atLeastBitrate: (8000 * this.#bytes) / (arrivingMs + jitterMs),
      atMostBitrate: leastMs > sendingMs && this.lostPackets === 0 ? (8000 * this.#bytes) / leastMs : Infinity,
    };
  }
}
