import type { Feedback } from '../controller.js';

/** Long enough to see some fifteen losses at 3%, short enough to follow a link that changes in seconds. */
const MEMORY_PACKETS = 500;
/** Bursts are rarer than losses, so their length is averaged over a number of them rather than over packets. */
const MEMORY_LOSSES = 64;

/** Fits Gilbert's two-state chain to the flow's recent losses. */
export class LossModel {
  /** The chance that the packet after a lost one is lost too. */
  repeatChance = 0;
  #packets = 0;
  #lostPackets = 0;
  #lossesSeen = 0;
  #lastLostSequence = -2;

  get lossRate(): number {
    // The floor keeps one loss among the first few packets from reading as a terrible link.
    return this.#lostPackets / Math.max(this.#packets, MEMORY_PACKETS / 10);
  }

  onFeedback({ acked, lost, recovered }: Feedback): void {
    const packets = acked.length + lost.length;
    const kept = MEMORY_PACKETS / (MEMORY_PACKETS + packets);
    this.#packets = this.#packets * kept + packets;
    this.#lostPackets = Math.max(0, this.#lostPackets * kept + lost.length - recovered.length);
    for (const { sequence } of lost) {
      this.#lossesSeen = Math.min(this.#lossesSeen + 1, MEMORY_LOSSES);
      this.repeatChance += (Number(sequence === this.#lastLostSequence + 1) - this.repeatChance) / this.#lossesSeen;
      this.#lastLostSequence = sequence;
    }
  }
}
