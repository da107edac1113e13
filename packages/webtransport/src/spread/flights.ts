interface Sent {
  readonly number: number;
  readonly bytes: number;
  readonly atMs: number;
}

/**
 * What each connection has in flight, as the session's own packets and feedback show it. No stack tells which of its
 * windows has room, but the connection with the least in flight is the likeliest to.
 */
export class Flights {
  /** By slot, oldest first. */
  readonly #sent: Sent[][] = [];
  #lastSlot = 0;

  /** Of equals, the next in turn. A packet from before `forgottenBeforeMs` no longer counts, since QUIC gives up too. */
  idlest(slots: readonly number[], forgottenBeforeMs: number): number {
    const turn = slots.indexOf(this.#lastSlot) + 1;
    let [idlest, leastBytes] = [0, Infinity];
    for (const slot of [...slots.slice(turn), ...slots.slice(0, turn)]) {
      const sent = this.#sent[slot] ?? [];
      while ((sent[0]?.atMs ?? Infinity) < forgottenBeforeMs) sent.shift();
      const bytes = sent.reduce((total, packet) => total + packet.bytes, 0);
      if (bytes < leastBytes) [idlest, leastBytes] = [slot, bytes];
    }
    return idlest;
  }

  onSent(slot: number, number: number, bytes: number, atMs: number): void {
    this.#lastSlot = slot;
    this.#sent[slot] ??= [];
    this.#sent[slot].push({ number, bytes, atMs });
  }

  /** A lost packet stays in its connection's window until a later one arrives there (RFC 9002 §6.1). */
  onArrived(numbers: readonly number[]): void {
    const arrived = new Set(numbers);
    for (const sent of this.#sent) sent?.splice(0, sent.findLastIndex(({ number }) => arrived.has(number)) + 1);
  }
}
