import { arrivalsIn, type Clock, type DatagramTransport, packetNumberOf, type TransportListener } from '@paceline/core';
import { createDealer, type Dealer } from './dealer.js';
import type { Limit } from './evidence.js';
import { Flights } from './flights.js';
import { Governor } from './governor.js';
import { Joins, type SpreadHost } from './joins.js';
import { isSealed } from './probe.js';
import { Prober } from './prober.js';

/** A client that echoes none of these cannot spread, and is sent no more. */
const MAX_OFFERS = 6;
/** Between rounds, while one connection is only watched for loss. */
const WATCH_MS = 200;
/** Between rounds, for each connection. Probes and echoes then cost some 15 kbit/s each way. */
const PROBE_MS = 40;
/** A thin flow is probed less. */
const MIN_ROUND_DATAGRAMS = 16;
/** With several connections, rounds go on when nothing arrives, to keep idle ones open and to find dead ones. */
const MAX_INTERVAL_MS = 800;
/** QUIC's probe timeout (RFC 9002 §6.2) has freed a window of lost packets within this many round trips. */
const FORGOTTEN_RTTS = 6;
const GOLDEN_RATIO = 0.618;

/** What passed one way since the last round. */
interface Tally {
  datagrams: number;
  bytes: number;
}

const emptyTally = (): Tally => ({ datagrams: 0, bytes: 0 });

function count(tally: Tally, datagram: Uint8Array): void {
  tally.datagrams++;
  tally.bytes += datagram.length;
}

const bitsOf = (slots: number[]): number => slots.reduce((bits, slot) => bits | (1 << slot), 0);

const bytesOf = (bits: number): number[] => [bits >> 8, bits & 255];

/**
 * The server's end of a session that may spread. It probes, and decides for both ends how many connections are open
 * and how many carry datagrams.
 */
export class SpreadServer implements DatagramTransport {
  readonly overheadBytes: number | undefined;
  readonly #clock: Clock;
  readonly #dealer: Dealer;
  readonly #joins: Joins;
  readonly #prober: Prober = new Prober();
  readonly #governor: Governor = new Governor();
  readonly #flights: Flights = new Flights();
  #usedSlots: number[] = [0];
  /** What is not a Paceline session is never probed. */
  #state: 'unknown' | 'session' | 'closed' = 'unknown';
  #sent: Tally = emptyTally();
  #received: Tally = emptyTally();
  #roundAtMs: number;
  #intervalMs = 0;
  #cancelTimer: (() => void) | undefined;

  constructor(first: DatagramTransport, host: SpreadHost) {
    this.overheadBytes = first.overheadBytes;
    this.#clock = host.clock;
    this.#dealer = createDealer(first, (...echo) => this.#prober.onEcho(...echo, host.clock.now()));
    this.#joins = new Joins(host, this.#dealer);
    this.#roundAtMs = host.clock.now();
  }

  get maxDatagramSize(): number {
    return this.#dealer.maxDatagramSize;
  }

  get isWindowLimited(): boolean {
    return this.#dealer.isWindowLimited;
  }

  get maxReorderMs(): number | undefined {
    return this.#dealer.maxReorderMs;
  }

  send(datagram: Uint8Array): boolean {
    if (!this.#sendOnIdlest(datagram) && !this.#dealer.send(datagram)) return false;
    count(this.#sent, datagram);
    return true;
  }

  listen(listener: TransportListener): void {
    this.#dealer.listen({
      onDatagram: (datagram: Uint8Array): void => {
        if (this.#state === 'unknown' && isSealed(datagram)) this.#state = 'session';
        count(this.#received, datagram);
        if (this.#usedSlots.length > 1) this.#flights.onArrived(arrivalsIn(datagram));
        this.#probeIfDue();
        listener.onDatagram(datagram);
      },
      onWritable: (): void => listener.onWritable(),
      onClose: (error?: Error): void => {
        this.#end();
        listener.onClose(error);
      },
    });
  }

  close(): void {
    this.#end();
    this.#dealer.close();
  }

  /** Only data is acknowledged, so the rest is dealt in turn. */
  #sendOnIdlest(datagram: Uint8Array): boolean {
    const number = this.#usedSlots.length > 1 ? packetNumberOf(datagram) : undefined;
    if (number === undefined) return false;
    const nowMs = this.#clock.now();
    const slot = this.#flights.idlest(this.#usedSlots, nowMs - FORGOTTEN_RTTS * this.#prober.evidence.minRttMs);
    // A connection that refuses is charged too, and so loses its next turns.
    this.#flights.onSent(slot, number, datagram.length, nowMs);
    return this.#dealer.sendOn(slot, datagram);
  }

  #end(): void {
    this.#state = 'closed';
    this.#cancelTimer?.();
    this.#joins.clear();
  }

  /** Arrivals drive it, since a probe that followed a send would always queue behind the session's own frame. */
  #probeIfDue(): void {
    if (this.#state !== 'session' || (this.#prober.sentRounds >= MAX_OFFERS && !this.#prober.isAnswered)) return;
    if (this.#sent.datagrams + this.#received.datagrams < MIN_ROUND_DATAGRAMS) return;
    if (this.#clock.now() - this.#roundAtMs >= this.#intervalMs) this.#runRound();
  }

  #runRound(): void {
    const nowMs = this.#clock.now();
    const [sent, received] = [this.#sent, this.#received];
    const isBusier = sent.bytes > received.bytes;
    const { datagrams, bytes } = isBusier ? sent : received;
    this.#prober.evidence.addTraffic(datagrams, bytes / Math.max(nowMs - this.#roundAtMs, 1), isBusier, nowMs);
    this.#sent = emptyTally();
    this.#received = emptyTally();
    this.#roundAtMs = nowMs;

    const isWindowLimited = this.#decide(nowMs) === 'window';
    // A round trip does not say which direction waited. It is taken to be any that carries much.
    this.#dealer.isWindowLimited = isWindowLimited && 2 * sent.bytes > received.bytes;
    const isClientLimited = isWindowLimited && 2 * received.bytes > sent.bytes;

    const { slots, secret } = this.#joins;
    // Uneven, or every probe could fall in the same part of a frame.
    const unevenness = 0.75 + ((this.#prober.sentRounds * GOLDEN_RATIO) % 1) / 2;
    this.#intervalMs = unevenness * (slots.length > 1 ? PROBE_MS * slots.length : WATCH_MS);
    this.#cancelTimer?.();
    if (slots.length > 1) this.#cancelTimer = this.#clock.setTimer(MAX_INTERVAL_MS, () => this.#runRound());
    const sets = [bitsOf(slots), this.#dealer.usedSlots].flatMap(bytesOf);
    this.#prober.send(this.#dealer, [...sets, Number(isClientLimited), ...secret], nowMs);
  }

  #decide(nowMs: number): Limit {
    const [dealer, joins, prober, governor] = [this.#dealer, this.#joins, this.#prober, this.#governor];
    const fitSlots = joins.slots.filter((slot) => prober.isFit(dealer.subflows[slot]));
    const limit = prober.evidence.limit(Math.max(Math.min(governor.used, fitSlots.length), 1));
    governor.update(limit, prober.evidence, nowMs);
    joins.review(fitSlots, prober.isSilent, nowMs);
    if (governor.open === 1) joins.clear();
    else if (!prober.isSilent) joins.invite(governor.open, nowMs);
    // Unless the session is spread, the spare stays idle even while the first connection is backed up.
    this.#usedSlots = governor.used > 1 && fitSlots.length > 0 ? fitSlots.slice(0, governor.used) : [0];
    dealer.usedSlots = bitsOf(this.#usedSlots);
    return limit;
  }
}
