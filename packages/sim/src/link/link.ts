import type { Clock } from '@paceline/core';
import type { LinkConditions } from '../input/link-spec.js';
import { toBitrate, toBytes } from '../input/units.js';
import type { Random } from '../random.js';
import { type Alarm, createAlarm } from '../time/alarm.js';
import { expansionOf } from './block-fec.js';
import { type Capacity, ConstantCapacity, SegmentCapacity } from './capacity.js';
import { Medium } from './medium.js';
import type { Hop, Packet } from './packet.js';
import { Policer } from './policer.js';
import { createQueue } from './queues/index.js';
import { describeLimit, type Queue, type QueueLimit } from './queues/queue.js';

/** Counts since the link was made. Bytes are as on the wire. */
export interface LinkCounters {
  offeredPackets: number;
  /** Put on the wire, whether or not they were lost there. */
  sentPackets: number;
  sentBytes: number;
  /** By the queue or the policer. */
  droppedPackets: number;
  /** To the loss model or an outage. */
  lostPackets: number;
  /** Runs of those, lost one after another. */
  lossBursts: number;
  /** What the link could have sent. */
  capacityBytes: number;
  /** The waits of the sent packets, summed. */
  totalQueueDelayMs: number;
}

export interface LinkStats extends LinkCounters {
  capacityBitrate: number;
  /** One way, without queueing or jitter. */
  delayMs: number;
  queueLimit: QueueLimit;
  queuedBytes: number;
  /** How long the packet being sent has been at the link; 0 when it is idle. */
  queueDelayMs: number;
}

/** During an outage packets are lost; during a handover they wait. */
export type Interruption = 'outage' | 'handover';

const NO_CAPACITY = new ConstantCapacity(0);

/**
 * One direction of one bottleneck: a policer, a queue, a transmitter, and the medium. It works out what the transmitter
 * did only when something needs to know, from the exact times. So it costs one timer a packet, and a real timer that is
 * late delays a delivery without slowing the link.
 */
export class Link implements Hop {
  /** Told how long each packet waited, as it is sent. */
  onSent: ((queueDelayMs: number) => void) | undefined;
  readonly #clock: Clock;
  readonly #alarm: Alarm;
  readonly #medium: Medium;
  readonly #queueContext: { bitrate: number; random: Random; drop(packet: Packet): void };
  readonly #interrupted = { outage: false, handover: false };
  readonly #counters: LinkCounters = {
    offeredPackets: 0,
    sentPackets: 0,
    sentBytes: 0,
    droppedPackets: 0,
    lostPackets: 0,
    lossBursts: 0,
    capacityBytes: 0,
    totalQueueDelayMs: 0,
  };
  #conditions: LinkConditions = {};
  #queue: Queue;
  #policer: Policer | undefined;
  #configuredCapacity: Capacity = NO_CAPACITY;
  /** The configured one, or none during an interruption. */
  #capacity: Capacity = NO_CAPACITY;
  /** The capacity's running total when it was last added to the counters. */
  #countedBytes = 0;
  #sending: Packet | undefined;
  #startedAtMs = 0;
  #endsAtMs = Infinity;
  /** The capacity's running total at which the packet being sent is through. */
  #endsAtBytes = 0;
  /** Bytes on the air for each of a packet's. */
  #expansion = 1;
  #lastWasLost = false;
  #closed = false;

  constructor(clock: Clock, stream: (name: string) => Random) {
    this.#clock = clock;
    this.#alarm = createAlarm(clock, () => this.#deliver());
    this.#medium = new Medium(stream);
    this.#queueContext = {
      bitrate: 1,
      random: stream('queue'),
      drop: (packet: Packet): void => this.#discard(packet, 'droppedPackets'),
    };
    this.#queue = createQueue({}, this.#queueContext);
  }

  accept(packet: Packet): void {
    if (this.#closed) return;
    const nowMs = this.#clock.now();
    this.#catchUp(nowMs);
    this.#counters.offeredPackets++;
    packet.queuedAtMs = nowMs;
    if (this.#interrupted.outage) {
      this.#lose(packet);
    } else if (this.#policer && !this.#policer.admits(packet.bytes, nowMs)) {
      this.#discard(packet, 'droppedPackets');
    } else {
      this.#queue.enqueue(packet, nowMs);
      if (!this.#sending) this.#sendNext(nowMs, this.#capacity.bytesBy(nowMs));
    }
    this.#setAlarm();
  }

  /** Replaces the conditions. `delayTrace` gives the delay where they have none. Packets under way carry on. */
  configure(conditions: LinkConditions, capacity: Capacity, delayTrace: Capacity): void {
    const nowMs = this.#clock.now();
    this.#catchUp(nowMs);
    const changed = (key: keyof LinkConditions): boolean =>
      JSON.stringify(conditions[key]) !== JSON.stringify(this.#conditions[key]);
    const { policer, queue = {} } = conditions;
    if (capacity.typicalBitrate > 0) this.#queueContext.bitrate = capacity.typicalBitrate;
    if (changed('policer'))
      this.#policer = policer ? new Policer(toBitrate(policer.bitrate), toBytes(policer.burst)) : undefined;
    if (changed('queue')) this.#replaceQueue(createQueue(queue, this.#queueContext), nowMs);
    this.#medium.configure(conditions, changed('loss'));
    this.#medium.lossTrace = capacity instanceof SegmentCapacity ? capacity : undefined;
    this.#medium.delayTrace = delayTrace instanceof SegmentCapacity ? delayTrace : undefined;
    this.#expansion = expansionOf(conditions.fec);
    this.#conditions = conditions;
    this.#configuredCapacity = capacity;
    this.#switchCapacity(nowMs);
  }

  interrupt(kind: Interruption, active: boolean): void {
    const nowMs = this.#clock.now();
    this.#catchUp(nowMs);
    this.#interrupted[kind] = active;
    while (this.#interrupted.outage && this.#sending) {
      this.#lose(this.#sending);
      this.#sendNext(nowMs, 0);
    }
    this.#switchCapacity(nowMs);
  }

  /** Brings the counts up to date. */
  settle(): void {
    this.#catchUp(this.#clock.now());
  }

  stats(): LinkStats {
    const nowMs = this.#clock.now();
    this.#catchUp(nowMs);
    return {
      ...this.#counters,
      capacityBytes: this.#counters.capacityBytes + this.#capacity.bytesBy(nowMs) - this.#countedBytes,
      capacityBitrate: this.#capacity.bitrateAt(nowMs),
      delayMs: this.#medium.delayAt(nowMs),
      queueLimit: describeLimit(this.#conditions.queue ?? {}, this.#queueContext.bitrate),
      queuedBytes: this.#queue.bytes,
      queueDelayMs: this.#sending ? nowMs - this.#sending.queuedAtMs : 0,
    };
  }

  close(): void {
    this.#closed = true;
    this.#alarm.set(Infinity);
  }

  #catchUp(nowMs: number): void {
    while (this.#endsAtMs <= nowMs) {
      const packet = this.#sending as Packet;
      const waitMs = this.#startedAtMs - packet.queuedAtMs;
      packet.queueDelayMs += waitMs;
      this.#counters.sentPackets++;
      this.#counters.sentBytes += packet.bytes * this.#expansion;
      this.#counters.totalQueueDelayMs += waitMs;
      this.onSent?.(waitMs);
      if (this.#medium.carry(packet, this.#endsAtMs, this.#endsAtMs - this.#startedAtMs)) this.#lastWasLost = false;
      else this.#lose(packet);
      this.#sendNext(this.#endsAtMs, this.#endsAtBytes);
    }
  }

  #sendNext(atMs: number, atBytes: number): void {
    const packet = this.#queue.dequeue(atMs);
    this.#sending = packet;
    this.#startedAtMs = atMs;
    this.#endsAtBytes = atBytes + (packet ? packet.bytes * this.#expansion : 0);
    this.#endsAtMs = packet ? Math.max(atMs, this.#capacity.timeOf(this.#endsAtBytes)) : Infinity;
  }

  #deliver(): void {
    const nowMs = this.#clock.now();
    this.#catchUp(nowMs);
    while (!this.#closed) {
      const packet = this.#medium.takeDue(nowMs);
      if (!packet) break;
      packet.passOn();
    }
    this.#setAlarm();
  }

  #setAlarm(): void {
    if (!this.#closed) this.#alarm.set(this.#medium.nextDueAtMs(this.#endsAtMs));
  }

  #lose(packet: Packet): void {
    if (!this.#lastWasLost) this.#counters.lossBursts++;
    this.#lastWasLost = true;
    this.#discard(packet, 'lostPackets');
  }

  #discard(packet: Packet, counter: 'droppedPackets' | 'lostPackets'): void {
    this.#counters[counter]++;
    if (!packet.duplicate) packet.route.onLost?.(packet);
  }

  #replaceQueue(queue: Queue, nowMs: number): void {
    for (let packet = this.#queue.dequeue(nowMs); packet; packet = this.#queue.dequeue(nowMs))
      queue.enqueue(packet, nowMs);
    this.#queue = queue;
  }

  /** What is left of the packet being sent goes at the new rate. */
  #switchCapacity(nowMs: number): void {
    const oldBytes = this.#capacity.bytesBy(nowMs);
    this.#counters.capacityBytes += oldBytes - this.#countedBytes;
    this.#capacity = this.#interrupted.outage || this.#interrupted.handover ? NO_CAPACITY : this.#configuredCapacity;
    this.#countedBytes = this.#capacity.bytesBy(nowMs);
    this.#endsAtBytes += this.#countedBytes - oldBytes;
    if (this.#sending) this.#endsAtMs = Math.max(nowMs, this.#capacity.timeOf(this.#endsAtBytes));
    this.#setAlarm();
  }
}
