import { allocate, type Claim } from './allocation.js';
import { checkRange } from './checks.js';
import type { Engine } from './engine.js';
import type { SendQueue } from './send/send-queue.js';
import { USAGE_PERIOD_MS, Usage } from './send/usage.js';

/** Reconfiguring an encoder is not free, so small changes wait and tiny ones are not announced. */
const URGENT_CHANGE = 0.05;
const SMALL_CHANGE = 0.01;
const SMALL_CHANGE_INTERVAL_MS = 100;
/** A channel holds this much more than it uses, so an encoder that undershoots keeps its part. */
const HEADROOM = 1.5;

interface Member {
  readonly queue: SendQueue;
  readonly usage: Usage;
  /** The most that it keeps from the others. */
  demandBitrate: number;
  part?: number;
  announcedPart?: number;
}

/**
 * Each channel's part of the session's target, and when a new target is worth an event. A part is what the channel
 * would get if it used all that it may, beside what the others do use. So it is right even while the channel is idle.
 */
export class Targets {
  /** The session's own wish. */
  desiredBitrate: number | undefined;
  readonly #engine: Engine;
  readonly #tell: (bitrate: number, channelId?: number) => void;
  readonly #members: Map<SendQueue, Member> = new Map();
  #dividedBitrate = -1;
  #measuredUntilMs: number = -Infinity;
  #announcedBitrate: number;
  #announcedAtMs: number = -Infinity;
  /** The parts may have moved though the whole has not. */
  #isRearranged = false;

  constructor(engine: Engine, tell: (bitrate: number, channelId?: number) => void) {
    this.#engine = engine;
    this.#tell = tell;
    this.#announcedBitrate = engine.sender.targetBitrate;
  }

  /** For a channel that is new or has new settings. */
  admit(queue: SendQueue): void {
    if (!this.#members.has(queue)) this.#members.set(queue, { queue, usage: new Usage(), demandBitrate: 0 });
    this.#rearrange();
  }

  /** `owner` is a channel's queue, or this for the session's own wish. */
  setWish(owner: { desiredBitrate?: number }, bitrate: number | undefined): void {
    if (bitrate === owner.desiredBitrate) return;
    owner.desiredBitrate = bitrate === undefined ? bitrate : checkRange('desiredBitrate', bitrate, 0, Infinity);
    this.#rearrange();
    this.#sumWishes();
    this.#engine.readClock();
    this.#engine.turn();
  }

  onSend(queue: SendQueue, bytes: number): void {
    this.#measure(this.#members.get(queue) as Member, bytes, this.#engine.path.nowMs);
  }

  partOf(queue: SendQueue): number {
    const totalBitrate = this.#engine.sender.targetBitrate;
    const member = this.#members.get(queue);
    if (!member) return 0;
    // The usual case, and a relay meets it for every frame of every viewer.
    if (this.#members.size === 1) return Math.floor(Math.min(queue.settings.maxBitrate, totalBitrate));
    // A session whose channels have all stopped runs no turns, so the path's time may be old.
    this.#age(this.#engine.clock.now());
    if (totalBitrate !== this.#dividedBitrate) for (const each of this.#members.values()) each.part = undefined;
    this.#dividedBitrate = totalBitrate;
    member.part ??= allocate(totalBitrate, this.#claimsBeside(queue))[0] as number;
    return member.part;
  }

  /** All are announced together, so that the parts last heard agree with the whole last heard. */
  announce(): void {
    const { nowMs } = this.#engine.path;
    const totalBitrate = this.#engine.sender.targetBitrate;
    const announcedBitrate = this.#announcedBitrate;
    const threshold = nowMs - this.#announcedAtMs < SMALL_CHANGE_INTERVAL_MS ? URGENT_CHANGE : SMALL_CHANGE;
    this.#age(nowMs);
    const isDue =
      hasMoved(totalBitrate, announcedBitrate, threshold) || (this.#isRearranged && this.#hasPartMoved(threshold));
    this.#isRearranged = false;
    if (!isDue) return;
    this.#announcedAtMs = nowMs;
    this.#announcedBitrate = totalBitrate;
    this.#sumWishes();
    if (totalBitrate !== announcedBitrate) this.#tell(totalBitrate);
    for (const member of this.#members.values()) {
      const part = this.partOf(member.queue);
      if (part === member.announcedPart) continue;
      member.announcedPart = part;
      this.#tell(part, member.queue.id);
    }
  }

  /** Asks the path for the session's wish, or for the whole and what the parts lack of their wishes if that is more. */
  #sumWishes(): void {
    const { path, sender } = this.#engine;
    let shortfall = 0;
    for (const queue of this.#members.keys()) {
      const wish = Math.floor(Math.min(queue.desiredBitrate ?? 0, queue.settings.maxBitrate));
      shortfall += wish && Math.max(0, wish - this.partOf(queue));
    }
    path.desiredBitrate = Math.max(this.desiredBitrate ?? 0, shortfall && sender.targetBitrate + shortfall);
  }

  #hasPartMoved(threshold: number): boolean {
    return [...this.#members.values()].some(({ queue, announcedPart = -1 }) =>
      hasMoved(this.partOf(queue), announcedPart, threshold),
    );
  }

  /** The channel's own claim comes first. Channels that are yet to send count for each other, since they may start together. */
  #claimsBeside(own: SendQueue): Claim[] {
    const claims: Claim[] = [own.settings];
    for (const { queue, demandBitrate } of this.#members.values()) {
      const { settings } = queue;
      const wantedBitrate = own.isUsed || queue.isUsed ? Math.max(demandBitrate, queue.desiredBitrate ?? 0) : Infinity;
      const maxBitrate = Math.min(settings.maxBitrate, wantedBitrate);
      if (queue === own || maxBitrate === 0) continue;
      claims.push({ ...settings, minBitrate: Math.min(settings.minBitrate, maxBitrate), maxBitrate });
    }
    return claims;
  }

  /** Demand falls only when a period of usage ends. */
  #age(nowMs: number): void {
    if (nowMs < this.#measuredUntilMs) return;
    this.#measuredUntilMs = (Math.floor(nowMs / USAGE_PERIOD_MS) + 1) * USAGE_PERIOD_MS;
    for (const member of this.#members.values()) this.#measure(member, 0, nowMs);
  }

  #measure(member: Member, addedBytes: number, nowMs: number): void {
    const demandBitrate = HEADROOM * member.usage.update(addedBytes, member.queue.backlogBytes, nowMs);
    if (!hasMoved(demandBitrate, member.demandBitrate, URGENT_CHANGE)) return;
    member.demandBitrate = demandBitrate;
    this.#rearrange();
  }

  #rearrange(): void {
    this.#dividedBitrate = -1;
    this.#isRearranged = true;
  }
}

const hasMoved = (value: number, from: number, share: number): boolean => Math.abs(value - from) > share * from;
