import type { Discard } from '../api.js';
import {
  MAX_CHANNELS,
  MAX_PARTIAL_MESSAGES,
  MAX_REASSEMBLY_BYTES,
  RELIABLE_WINDOW_MESSAGES,
  REPAIR_HORIZON_MS,
} from '../limits.js';
import type { ParitySharing } from '../repair/parity-sharing.js';
import { Arena } from '../util/arena.js';
import { pooledBytes } from '../util/pool.js';
import { RangeSet } from '../util/range-set.js';
import type { Piece } from '../wire/data.js';
import { unwrap24 } from '../wire/numbers.js';
import { DecodingBudget } from './decoding-budget.js';
import { PartialMessage, PIECE_UPKEEP_BYTES } from './partial-message.js';

/** The sender has stopped repairing a message by then, even over a slow path. */
const STALE_AFTER_MS: number = REPAIR_HORIZON_MS + 3000;
/** With no later message on its channel, the rest may only be held up by an outage or a higher priority. */
const QUIET_GRACE_MS = 55_000;
const TIDY_INTERVAL_MS = 5000;

class IncomingChannel {
  readonly partials: Map<number, PartialMessage> = new Map();
  /** Unordered: the messages that were delivered, and those whose pieces were thrown away. */
  readonly delivered: RangeSet = new RangeSet();
  readonly abandoned: RangeSet = new RangeSet();
  /** Ordered: whole messages that wait for an earlier one. */
  readonly waiting: Map<number, Uint8Array> = new Map();
  /** Ordered: the next message to deliver. Unordered: the highest seen. */
  cursor = 0;
  readonly ordered: boolean;

  constructor(ordered: boolean) {
    this.ordered = ordered;
  }

  isWhole(number: number): boolean {
    return this.ordered ? number < this.cursor || this.waiting.has(number) : this.delivered.has(number);
  }
}

/** Puts messages together and delivers each at most once, within one memory limit for all channels. */
export class Inbox {
  readonly #channels: (IncomingChannel | undefined)[] = new Array(MAX_CHANNELS);
  readonly #deliver: (data: Uint8Array, channelId: number) => void;
  readonly #arena: Arena = new Arena();
  readonly #budget: DecodingBudget;
  #tidiedAtMs: number = -Infinity;
  #heldBytes = 0;
  #unorderedPartials = 0;

  constructor(deliver: (data: Uint8Array, channelId: number) => void, nowMs: number) {
    this.#deliver = deliver;
    this.#budget = new DecodingBudget(nowMs);
  }

  /** Says why not, if the piece was not taken and so must not be acknowledged. */
  accept(piece: Piece, nowMs: number, sharing?: ParitySharing): Discard | undefined {
    this.#budget.earn(piece.body.length, nowMs);
    return sharing ? sharing.accept(piece, this.#budget, (each) => this.#take(each, nowMs)) : this.#take(piece, nowMs);
  }

  #take(piece: Piece, nowMs: number): Discard | undefined {
    const channel = this.#channels[piece.channelId] ?? new IncomingChannel(piece.ordered);
    this.#channels[piece.channelId] = channel;
    if (channel.ordered !== piece.ordered) return 'malformed';
    const number = unwrap24(piece.messageNumber, channel.cursor);
    // It may or may not have been delivered, so it can be neither taken nor acknowledged.
    if (number < channel.delivered.forgottenBelow) return 'overLimit';
    if (channel.isWhole(number)) return undefined;
    if (!channel.ordered) channel.cursor = Math.max(channel.cursor, number);
    else if (number >= channel.cursor + RELIABLE_WINDOW_MESSAGES) return 'overLimit';

    const isAlone = piece.count === 1 && piece.index === 0;
    const needsRoom = !isAlone || (channel.ordered && number > channel.cursor);
    if (needsRoom && !this.#makeRoom(pooledBytes(piece.body.length) + 3 * PIECE_UPKEEP_BYTES)) return 'overLimit';
    if (isAlone) {
      // One that has to wait gets a buffer of its own, or it would keep a slab alive, uncounted.
      this.#complete(
        channel,
        piece.channelId,
        number,
        needsRoom ? new Uint8Array(piece.body) : this.#arena.copy(piece.body),
      );
      return undefined;
    }
    // Acknowledging the rest of an abandoned message would tell the sender that it was delivered.
    return channel.abandoned.has(number) ? 'overLimit' : this.#addPiece(channel, number, piece, nowMs);
  }

  /** Lets go of memory that only a busy session needs. In a quiet one, no later message comes to push it out. */
  tidy(nowMs: number): void {
    if (nowMs - this.#tidiedAtMs < TIDY_INTERVAL_MS) return;
    this.#tidiedAtMs = nowMs;
    this.#arena.release();
    for (const channel of this.#channels) if (channel) this.#dropStale(channel, nowMs - QUIET_GRACE_MS);
  }

  clear(): void {
    this.#arena.release();
    this.#channels.fill(undefined);
  }

  #addPiece(channel: IncomingChannel, number: number, piece: Piece, nowMs: number): Discard | undefined {
    let partial = channel.partials.get(number);
    // More pieces than before: the datagram size shrank, and the sender has cut the message anew.
    if (partial && piece.count < partial.count) return undefined;
    if (!partial || piece.count > partial.count) {
      this.#release(channel, number);
      this.#dropStale(channel, nowMs);
      partial = new PartialMessage(piece.count);
      channel.partials.set(number, partial);
      this.#heldBytes += partial.heldBytes;
      if (!channel.ordered) this.#unorderedPartials++;
    }
    const heldBefore = partial.heldBytes;
    const discard = partial.add(piece, this.#budget);
    partial.touchedAtMs = nowMs;
    this.#heldBytes += partial.heldBytes - heldBefore;
    if (partial.isComplete) this.#complete(channel, piece.channelId, number, partial.join());
    return discard;
  }

  #complete(channel: IncomingChannel, channelId: number, number: number, data: Uint8Array): void {
    if (!channel.ordered) {
      this.#finish(channel, number, channel.delivered);
      this.#deliver(data, channelId);
      return;
    }
    this.#release(channel, number);
    channel.waiting.set(number, data);
    this.#heldBytes += data.length + PIECE_UPKEEP_BYTES;
    for (let next = channel.waiting.get(channel.cursor); next; next = channel.waiting.get(channel.cursor)) {
      channel.waiting.delete(channel.cursor++);
      this.#heldBytes -= next.length + PIECE_UPKEEP_BYTES;
      this.#deliver(next, channelId);
    }
  }

  #finish(channel: IncomingChannel, number: number, outcome: RangeSet): void {
    this.#release(channel, number);
    if (!outcome.has(number)) outcome.add(number);
    outcome.trim(Infinity);
  }

  #release(channel: IncomingChannel, number: number): void {
    const partial = channel.partials.size > 0 ? channel.partials.get(number) : undefined;
    if (!partial) return;
    channel.partials.delete(number);
    this.#heldBytes -= partial.heldBytes;
    if (!channel.ordered) this.#unorderedPartials--;
  }

  #dropStale(channel: IncomingChannel, nowMs: number): void {
    if (channel.ordered) return;
    for (const [number, partial] of channel.partials) {
      if (nowMs - partial.touchedAtMs < STALE_AFTER_MS) return;
      this.#finish(channel, number, channel.abandoned);
    }
  }

  /** Gives up the oldest unordered messages. Ordered ones were acknowledged for good, so they stay. */
  #makeRoom(bytes: number): boolean {
    while (this.#heldBytes + bytes > MAX_REASSEMBLY_BYTES || this.#unorderedPartials >= MAX_PARTIAL_MESSAGES) {
      let fullest: IncomingChannel | undefined;
      for (const channel of this.#channels) {
        if (channel && !channel.ordered && channel.partials.size > (fullest?.partials.size ?? 0)) fullest = channel;
      }
      if (!fullest) return false;
      this.#finish(fullest, fullest.partials.keys().next().value as number, fullest.abandoned);
    }
    return true;
  }
}
