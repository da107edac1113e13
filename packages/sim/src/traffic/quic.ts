import type { Avoidance } from '@paceline/controllers/shared';
import type { Clock } from '@paceline/core';
import type { QuicSpec } from '../input/flow-spec.js';
import { type Alarm, createAlarm } from '../time/alarm.js';
import { RttEstimate } from './rtt.js';
import { CongestionWindow } from './window.js';

/** IPv4 and UDP, QUIC's short header and tag, and the DATAGRAM frame: what the WebTransport adapter reckons with. */
export const QUIC_OVERHEAD_BYTES = 66;
/** The same with an ACK or PING frame in place of the datagram. */
const BARE_PACKET_BYTES = 70;
/** As measured in rwebtransport. */
const DEFAULT_QUEUE_PACKETS = 1024;

// RFC 9002's constants.
const MAX_ACK_DELAY_MS = 25;
const REORDER_PACKETS = 3;
const REORDER_RTTS = 9 / 8;
const INITIAL_WINDOW_PACKETS = 10;
const MIN_WINDOW_PACKETS = 2;
const PERSISTENT_CONGESTION_TIMEOUTS = 3;
const PACING_GAIN = 1.25;

/** rwebtransport counts its window in packets of 1,350 bytes of UDP, whatever the size of its datagrams. */
const QUICHE_PACKET_BYTES = 1378;
/** Cloudflare's quiche takes back a cut for fewer losses than this. */
const forgivenLosses = (windowPackets: number): number => Math.max(2, Math.floor(windowPackets / 5));

/**
 * Chromium's CUBIC acts as two flows, of which a loss cuts one. Under random loss it stays in its Reno-friendly region
 * (RFC 8312, 4.2), so that is all that is modelled.
 */
const TWO_FLOWS: Avoidance = {
  grow: (windowPackets: number, ackedPackets: number): number => windowPackets + ackedPackets / windowPackets,
  shrink: (windowPackets: number): number => 0.85 * windowPackets,
};
const CHROMIUM_INITIAL_WINDOW_PACKETS = 32;
/** It also grows a window that is only this close to full. */
const CHROMIUM_SPARE_PACKETS = 3;

export interface QuicPacket {
  readonly number: number;
  readonly bytes: number;
  readonly sentAtMs: number;
  readonly datagram: Uint8Array | undefined;
  readonly elicitsAck: boolean;
  /** It acknowledges the first `ackCount` packets to reach its sender, of which the highest is `ackLargest`. */
  readonly ackCount: number;
  readonly ackLargest: number;
  readonly ackDelayMs: number;
  /** Its place in the order of arrival, written by the end that it reaches. */
  arrivalIndex: number;
}

export interface QuicHost {
  transmit(packet: QuicPacket, wireBytes: number): void;
  deliver(datagram: Uint8Array): void;
  /** A datagram left the hidden queue after this wait; undefined if the queue was full. */
  onQueued?(waitMs: number | undefined): void;
}

/**
 * One end of QUIC as a sender of datagrams meets it (RFC 9221): writes always succeed, and then wait unseen for
 * RFC 9002's window and pacer. Nothing is sent twice.
 */
export class QuicEndpoint {
  readonly #clock: Clock;
  readonly #host: QuicHost;
  readonly #packetBytes: number;
  readonly #maxQueued: number;
  readonly #isQuiche: boolean;
  readonly #spareBytes: number;
  readonly #window: CongestionWindow;
  readonly #rtt = new RttEstimate();
  readonly #queue: { datagram: Uint8Array; queuedAtMs: number }[] = [];
  readonly #inFlight = new Set<QuicPacket>();
  readonly #pacer: Alarm;
  readonly #ackTimer: Alarm;
  readonly #probeTimer: Alarm;
  #bytesInFlight = 0;
  #nextNumber = 0;
  #pacedAtMs = -Infinity;
  /** Packets before this one belong to the last reduction. */
  #recoveryEnd = 0;
  /** Packets before this one left while the window was full, so their acks may grow it. */
  #limitedEnd = 0;
  #lostSinceCut = 0;
  #probes = 0;
  #acksRead = 0;
  #arrivals = 0;
  #largestArrived = -1;
  #largestArrivedAtMs = 0;
  #unacked = 0;
  #closed = false;

  constructor(clock: Clock, spec: QuicSpec, packetBytes: number, host: QuicHost) {
    const { window, queuePackets = DEFAULT_QUEUE_PACKETS } = typeof spec === 'string' ? { window: spec } : spec;
    this.#clock = clock;
    this.#host = host;
    this.#packetBytes = window === 'quiche' ? QUICHE_PACKET_BYTES : packetBytes;
    this.#maxQueued = queuePackets;
    this.#isQuiche = window === 'quiche';
    this.#spareBytes = window === 'chromium' ? CHROMIUM_SPARE_PACKETS * packetBytes : 0;
    this.#window = new CongestionWindow({
      cubic: window !== 'newreno',
      countsBytes: true,
      slowStart: 'byte-counting',
      initialPackets: INITIAL_WINDOW_PACKETS,
      ...(window === 'chromium' && { avoidance: TWO_FLOWS, initialPackets: CHROMIUM_INITIAL_WINDOW_PACKETS }),
    });
    this.#pacer = createAlarm(clock, () => this.#flush());
    this.#ackTimer = createAlarm(clock, () => this.#transmit(undefined, false));
    this.#probeTimer = createAlarm(clock, () => this.#probe());
  }

  send(datagram: Uint8Array): void {
    if (this.#queue.length >= this.#maxQueued) {
      this.#host.onQueued?.(undefined);
      return;
    }
    this.#queue.push({ datagram, queuedAtMs: this.#clock.now() });
    this.#flush();
  }

  receive(packet: QuicPacket): void {
    if (this.#closed || packet.arrivalIndex !== Infinity) return;
    const nowMs = this.#clock.now();
    const isInOrder = packet.number === this.#largestArrived + 1;
    packet.arrivalIndex = this.#arrivals++;
    if (packet.number > this.#largestArrived) {
      this.#largestArrived = packet.number;
      this.#largestArrivedAtMs = nowMs;
    }
    if (packet.elicitsAck) {
      // RFC 9000, 13.2. What the application sends in answer may still carry the ack.
      const isDue = ++this.#unacked >= 2 || !isInOrder;
      this.#ackTimer.set(isDue ? nowMs : nowMs + MAX_ACK_DELAY_MS);
    }
    if (packet.ackCount > this.#acksRead) this.#onAck(packet, nowMs);
    if (packet.datagram) this.#host.deliver(packet.datagram);
  }

  close(): void {
    this.#closed = true;
    for (const alarm of [this.#pacer, this.#ackTimer, this.#probeTimer]) alarm.set(Infinity);
  }

  #onAck({ ackCount, ackLargest, ackDelayMs }: QuicPacket, nowMs: number): void {
    this.#acksRead = ackCount;
    const lossAgeMs = this.#rtt.hasSample
      ? REORDER_RTTS * Math.max(this.#rtt.smoothedMs, this.#rtt.latestMs)
      : Infinity;
    const lost: QuicPacket[] = [];
    let growthBytes = 0;
    for (const packet of this.#inFlight) {
      if (packet.number > ackLargest) break;
      if (packet.arrivalIndex < ackCount) {
        this.#probes = 0;
        if (packet.number === ackLargest) this.#rtt.add(nowMs - packet.sentAtMs - ackDelayMs);
        // quiche asks whether the window is full now, and not whether it was when the packet left.
        const wasLimited = this.#isQuiche ? this.#queue.length > 0 : packet.number < this.#limitedEnd;
        if (packet.number >= this.#recoveryEnd && wasLimited) growthBytes += packet.bytes;
      } else if (ackLargest - packet.number >= REORDER_PACKETS || nowMs - packet.sentAtMs >= lossAgeMs) {
        lost.push(packet);
      } else {
        continue;
      }
      this.#inFlight.delete(packet);
      this.#bytesInFlight -= packet.bytes;
    }
    if (growthBytes > 0) {
      if (this.#isQuiche && this.#lostSinceCut < forgivenLosses(this.#window.packets)) this.#window.undo();
      this.#window.grow(growthBytes / this.#packetBytes, nowMs, this.#rtt.smoothedMs);
    }
    if (lost.length > 0) this.#onLoss(lost[0] as QuicPacket, lost.at(-1) as QuicPacket);
    this.#lostSinceCut += lost.length;
    this.#setProbeTimer();
    this.#flush();
  }

  #onLoss(first: QuicPacket, last: QuicPacket): void {
    if (last.number >= this.#recoveryEnd) {
      this.#recoveryEnd = this.#nextNumber;
      this.#lostSinceCut = 0;
      this.#window.shrink();
    }
    if (last.sentAtMs - first.sentAtMs > PERSISTENT_CONGESTION_TIMEOUTS * this.#timeoutMs) {
      this.#window.restart(MIN_WINDOW_PACKETS);
    }
  }

  #flush(): void {
    const nowMs = this.#clock.now();
    for (let next = this.#queue[0]; next && !this.#closed; next = this.#queue[0]) {
      const bytes = next.datagram.length + QUIC_OVERHEAD_BYTES;
      const windowBytes = this.#window.packets * this.#packetBytes;
      const isFull = this.#bytesInFlight + bytes > windowBytes;
      // quiche leaves pacing to its host, and rwebtransport does none.
      if (isFull || (this.#pacedAtMs > nowMs && !this.#isQuiche)) {
        this.#limitedEnd = this.#nextNumber;
        if (!isFull) this.#pacer.set(this.#pacedAtMs);
        return;
      }
      // 7.7: an idle pacer saves up for a burst of the initial window.
      const msPerByte = this.#rtt.smoothedMs / (PACING_GAIN * windowBytes);
      const burstMs = (INITIAL_WINDOW_PACKETS - 1) * this.#packetBytes * msPerByte;
      this.#pacedAtMs = Math.max(this.#pacedAtMs, nowMs - burstMs) + bytes * msPerByte;
      this.#queue.shift();
      this.#host.onQueued?.(nowMs - next.queuedAtMs);
      this.#transmit(next.datagram, true);
      if (this.#bytesInFlight + this.#spareBytes > windowBytes) this.#limitedEnd = this.#nextNumber;
    }
  }

  #transmit(datagram: Uint8Array | undefined, elicitsAck: boolean): void {
    const nowMs = this.#clock.now();
    const packet: QuicPacket = {
      number: this.#nextNumber++,
      bytes: datagram ? datagram.length + QUIC_OVERHEAD_BYTES : BARE_PACKET_BYTES,
      sentAtMs: nowMs,
      datagram,
      elicitsAck,
      ackCount: this.#arrivals,
      ackLargest: this.#largestArrived,
      ackDelayMs: nowMs - this.#largestArrivedAtMs,
      arrivalIndex: Infinity,
    };
    this.#unacked = 0;
    this.#ackTimer.set(Infinity);
    if (elicitsAck) {
      this.#inFlight.add(packet);
      this.#bytesInFlight += packet.bytes;
      this.#setProbeTimer();
    }
    this.#host.transmit(packet, packet.bytes);
  }

  get #timeoutMs(): number {
    return this.#rtt.timeoutMs(1) + MAX_ACK_DELAY_MS;
  }

  #setProbeTimer(): void {
    this.#probeTimer.set(this.#inFlight.size > 0 ? this.#clock.now() + this.#timeoutMs * 2 ** this.#probes : Infinity);
  }

  /** 6.2.4: a probe ignores the window, and its ack shows what was lost. */
  #probe(): void {
    this.#probes++;
    this.#transmit(undefined, true);
  }
}
