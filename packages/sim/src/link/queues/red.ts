import type { QueueSpec } from '../../input/link-spec.js';
import { toShare } from '../../input/units.js';
import type { Packet } from '../packet.js';
import { DropTailQueue, type QueueContext } from './queue.js';

type RedSpec = Extract<QueueSpec, { type: 'red' }>;

const TARGET_DELAY_SECONDS = 0.005;

/**
 * Random Early Detection (Floyd and Jacobson), gentle and in byte mode. What is not given follows the link's rate as
 * in ns-2: the average has a memory of one second, and the thresholds lie around 5 ms of queue.
 */
export class RedQueue extends DropTailQueue {
  readonly #spec: RedSpec;
  readonly #meanPacketBytes: number;
  readonly #maxDropRate: number;
  #averagePackets = 0;
  #idleSinceMs = Infinity;
  #bytesSinceDrop = 0;

  constructor(spec: RedSpec, context: QueueContext) {
    super(spec, context);
    this.#spec = spec;
    this.#meanPacketBytes = spec.meanPacketBytes ?? 1000;
    this.#maxDropRate = toShare(spec.maxDropRate ?? 0.1);
  }

  override enqueue(packet: Packet, nowMs: number): void {
    const packetsPerSecond = this.context.bitrate / 8 / this.#meanPacketBytes;
    this.#updateAverage(packetsPerSecond, nowMs);
    if (this.#dropsEarly(packet, packetsPerSecond) || !this.hasRoom(packet)) {
      this.#bytesSinceDrop = 0;
      this.context.drop(packet);
    } else {
      super.enqueue(packet, nowMs);
    }
  }

  override dequeue(nowMs: number): Packet | undefined {
    const packet = super.dequeue(nowMs);
    this.#idleSinceMs = packet ? Infinity : nowMs;
    return packet;
  }

  #updateAverage(packetsPerSecond: number, nowMs: number): void {
    const weight = this.#spec.weight ?? 1 - Math.exp(-1 / packetsPerSecond);
    if (nowMs > this.#idleSinceMs) {
      // An idle link counts as a run of packets that each found the queue empty.
      this.#averagePackets *= (1 - weight) ** Math.floor(((nowMs - this.#idleSinceMs) / 1000) * packetsPerSecond);
    }
    this.#idleSinceMs = Infinity;
    this.#averagePackets += weight * (this.bytes / this.#meanPacketBytes - this.#averagePackets);
  }

  #dropsEarly({ bytes }: Packet, packetsPerSecond: number): boolean {
    const average = this.#averagePackets;
    const min = this.#spec.minPackets ?? Math.max(5, (TARGET_DELAY_SECONDS * packetsPerSecond) / 2);
    const max = this.#spec.maxPackets ?? 3 * min;
    if (average < min || this.bytes === 0) {
      this.#bytesSinceDrop = 0;
      return false;
    }
    if (average >= 2 * max) return true;
    this.#bytesSinceDrop += bytes;
    const rate =
      average < max
        ? (this.#maxDropRate * (average - min)) / (max - min)
        : this.#maxDropRate + ((1 - this.#maxDropRate) * (average - max)) / max;
    // Drops are spread evenly: the gap between two is uniform from 1 / rate to 2 / rate packets.
    const progress = Math.floor(this.#bytesSinceDrop / this.#meanPacketBytes) * rate;
    if (progress < 1) return false;
    const chance = progress < 2 ? rate / (2 - progress) : 1;
    return chance >= 1 || this.context.random() < (chance * bytes) / this.#meanPacketBytes;
  }
}
