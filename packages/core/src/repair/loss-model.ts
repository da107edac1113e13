import type { PacketOutcomes } from '../send/sent-record.js';

/** Long enough to see some fifteen losses at 3%, short enough to follow a link that changes in seconds. */
const MEMORY_PACKETS = 500;
/** Bursts are rarer than losses, so their length is averaged over a number of them rather than over packets. */
const MEMORY_LOSSES = 64;
const LATE_DECAY = 0.9;

/**
 * Fits Gilbert's two-state chain to the flow's recent losses. A loss counts once it can no longer prove to be a late
 * packet: parity for a queue that holds packets back would only lengthen it.
 */
export class LossModel {
  /** The chance that the packet after a lost one is lost too. */
  repeatChance = 0;
  /** Of the packets that were lately declared lost, the share that arrived after all. */
  lateShare = 0;
  #packets = 0;
  #lostPackets = 0;
  #lossesSeen = 0;
  #lastLostSequence = -2;

  get lossRate(): number {
    // The floor keeps one loss among the first few packets from reading as a terrible link.
    return this.#lostPackets / Math.max(this.#packets, MEMORY_PACKETS / 10);
  }

  onFeedback({ acked, recovered, forgotten }: PacketOutcomes): void {
    const packets = acked.length + recovered.length + forgotten.length;
    const kept = MEMORY_PACKETS / (MEMORY_PACKETS + packets);
    this.#packets = this.#packets * kept + packets;
    this.#lostPackets = this.#lostPackets * kept + forgotten.length;
    this.lateShare = (1 - (1 - this.lateShare) * LATE_DECAY ** recovered.length) * LATE_DECAY ** forgotten.length;
    for (const { sequence } of forgotten) {
      this.#lossesSeen = Math.min(this.#lossesSeen + 1, MEMORY_LOSSES);
      this.repeatChance += (Number(sequence === this.#lastLostSequence + 1) - this.repeatChance) / this.#lossesSeen;
      this.#lastLostSequence = sequence;
    }
  }
}
