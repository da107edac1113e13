import type { AckedPacket } from '@paceline/core';

const MIN_PACKETS = 10;
/** The window holds this many packets and this much time, whichever is more, within the two limits below. */
const WINDOW_PACKETS = 20;
const WINDOW_MS = 750;
const MAX_WINDOW_PACKETS = 500;
const MAX_WINDOW_MS = 5000;

/** The rates at which a run of packets left and arrived. `skipMs` is taken off the time of their arrival. */
export function runBitrates(packets: readonly AckedPacket[], skipMs = 0): { sent: number; received: number } {
  const [first, last] = [packets[0] as AckedPacket, packets.at(-1) as AckedPacket];
  const bytes = packets.reduce((sum, packet) => sum + packet.bytes, 0);
  const arrivalsMs = packets.map(({ arrivedAtMs }) => arrivedAtMs);
  const arrivalSpanMs = Math.max(...arrivalsMs) - Math.min(...arrivalsMs) - skipMs;
  return {
    sent: (8000 * (bytes - last.bytes)) / Math.max(last.sentAtMs - first.sentAtMs, 1),
    received: (8000 * (bytes - first.bytes)) / Math.max(arrivalSpanMs, 1),
  };
}

/** R_hat (§5.5), measured as libwebrtc does: one stall in the window is not held against the path. */
export class AcknowledgedRate {
  /** Undefined while too few packets have arrived. */
  bitrate: number | undefined;
  readonly #packets: AckedPacket[] = [];

  update(acked: readonly AckedPacket[]): void {
    const packets = this.#packets;
    for (const packet of acked) packets.push(packet);
    while (this.#isOverfull()) packets.shift();
    this.bitrate = undefined;
    if (packets.length < MIN_PACKETS) return;

    let longestGapMs = 0;
    let secondGapMs = 0;
    let latestMs = (packets[0] as AckedPacket).arrivedAtMs;
    for (const { arrivedAtMs } of packets) {
      secondGapMs = Math.max(secondGapMs, Math.min(arrivedAtMs - latestMs, longestGapMs));
      longestGapMs = Math.max(longestGapMs, arrivedAtMs - latestMs);
      latestMs = Math.max(latestMs, arrivedAtMs);
    }
    // The longest gap counts as the second longest. The burst after it cannot raise the rate above what was sent.
    const { sent, received } = runBitrates(packets, longestGapMs - secondGapMs);
    this.bitrate = Math.min(sent, received);
  }

  #isOverfull(): boolean {
    const packets = this.#packets;
    const spanMs = (packets.at(-1)?.arrivedAtMs ?? 0) - (packets[0]?.arrivedAtMs ?? 0);
    return (
      packets.length > MAX_WINDOW_PACKETS || spanMs > (packets.length > WINDOW_PACKETS ? WINDOW_MS : MAX_WINDOW_MS)
    );
  }
}
