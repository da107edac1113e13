// All that the demo's server does with media is in this file.
import type { Session } from 'paceline';
import { type Broadcast, createBroadcast, type Viewer } from 'paceline/media';
import type { Peer } from '../api.js';

/** Everyone publishes on channels 1 and 2, and is received on the pair of their seat. */
export const channelsOf = (seat: number): Peer['channels'] => ({
  channelId: 3 + 2 * seat,
  audioChannelId: 4 + 2 * seat,
});

interface Member {
  readonly session: Session;
  readonly broadcast: Broadcast;
}

/** A broadcast from each member to all the others. A member who is alone sees their own. */
export class Room {
  readonly #members: Map<number, Member> = new Map();
  #mirror: Viewer | undefined;

  join(seat: number, session: Session): void {
    const broadcast = createBroadcast({ session });
    for (const [otherSeat, other] of this.#members) {
      broadcast.add(other.session, channelsOf(seat));
      other.broadcast.add(session, channelsOf(otherSeat));
    }
    this.#members.set(seat, { session, broadcast });
    this.#setMirror();
    session.on('close', () => {
      this.#members.delete(seat);
      this.#setMirror();
    });
  }

  seatsSeenFrom(seat: number): number[] {
    return [...this.#members.keys()].filter((other) => other !== seat || this.#members.size === 1);
  }

  #setMirror(): void {
    this.#mirror?.close();
    if (this.#members.size > 1) return;
    for (const [seat, { session, broadcast }] of this.#members) this.#mirror = broadcast.add(session, channelsOf(seat));
  }
}
