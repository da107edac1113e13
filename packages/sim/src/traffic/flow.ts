import { type Clock, type Session, sum } from '@paceline/core';
import { Histogram } from '../figures/histogram.js';
import { LossEvents } from '../figures/loss-events.js';
import { InputError } from '../input/error.js';
import { chargedBytes } from '../input/estimate.js';
import type { FlowSpec } from '../input/flow-spec.js';
import { boundsOf } from '../input/quantities.js';
import { formatMs, toMs } from '../input/units.js';
import { DelayLine } from '../link/delay-line.js';
import type { Link } from '../link/link.js';
import type { LinkChain } from '../link/network.js';
import { type Hop, type Packet, Route } from '../link/packet.js';
import { createRandom, type Random, uniform } from '../random.js';
import type { FlowResult } from '../result.js';
import type { VirtualClock } from '../time/virtual-clock.js';
import type { Traffic } from './traffic.js';

/** What all the flows of a run share. */
export interface Run {
  readonly clock: VirtualClock;
  readonly network: LinkChain;
  readonly seed: number;
  readonly warmupMs: number;
  readonly durationMs: number;
}

export type FlowIdentity = Pick<FlowResult, 'name' | 'kind' | 'algorithm' | 'group' | 'direction'>;

const ROUNDING_MS = 1e-9;

/** What every kind of flow has: a way there and back, a lifetime, and counts of what got through. */
export class Flow {
  readonly identity: FlowIdentity;
  readonly clock: VirtualClock;
  readonly senderClock: Clock;
  readonly receiverClock: Clock;
  readonly startMs: number;
  readonly stopMs: number;
  readonly measuredFromMs: number;
  readonly baseRttMs: number;
  readonly out: Route;
  readonly back: Route;
  readonly traffic: Traffic;
  readonly queueDelays = new Histogram();
  readonly lossEvents = new LossEvents();
  running = false;
  arrivedBytes = 0;
  lostPackets = 0;
  /** Handed to the receiving application. The traffic counts it. */
  payloadBytes = 0;
  onStop: (() => void) | undefined;
  /** Told of each session that the flow opens. */
  onSession: ((session: Session, end: 'sender' | 'receiver') => void) | undefined;
  readonly #chargedBytes: number;
  /** Arrived or lost, in either direction. */
  #endedPackets = 0;
  readonly #seed: number;
  readonly #stream: string;
  readonly #links: readonly Link[];

  /** `copy` tells apart the flows of one `count`. */
  constructor(run: Run, spec: FlowSpec, identity: FlowIdentity, copy: number, createTraffic: (flow: Flow) => Traffic) {
    const { clock, network } = run;
    const isForward = identity.direction === 'forward';
    this.identity = identity;
    this.clock = clock;
    this.senderClock = isForward ? clock : network.farClock;
    this.receiverClock = isForward ? network.farClock : clock;
    this.#chargedBytes = chargedBytes(spec);
    this.#seed = run.seed;
    this.#stream = `flow ${identity.group}.${copy}`;
    this.startMs = uniform(this.random('start'), ...boundsOf(spec.start ?? '0s', toMs));
    this.stopMs = Math.min(run.durationMs, spec.stop === undefined ? Infinity : toMs(spec.stop));
    this.measuredFromMs = Math.max(this.startMs, run.warmupMs);

    this.#links = network.links(identity.direction, spec.hops?.first, spec.hops?.last);
    const linksBack = network.links(isForward ? 'reverse' : 'forward', spec.hops?.first, spec.hops?.last);
    const linksRttMs = sum([...this.#links, ...linksBack].map((link) => link.stats().delayMs));
    this.baseRttMs = this.#drawRttMs(spec, linksRttMs);
    // What the links leave of the round trip lies between the sender and the first of them. TCP cannot tell which
    // way it lies, and costs a timer less for each packet with all of it on the way back.
    const accessMs = this.baseRttMs - linksRttMs;
    const outMs = 'tcp' in spec ? 0 : accessMs / 2;
    const access = (delayMs: number): Hop[] => (delayMs > ROUNDING_MS ? [new DelayLine(clock, delayMs)] : []);
    const receiver = { accept: (packet: Packet): void => this.#onArrival(packet) };
    const sender = { accept: (packet: Packet): void => this.#onReturn(packet) };
    this.out = new Route([...access(outMs), ...this.#links, receiver]);
    this.back = new Route([...linksBack, ...access(accessMs - outMs), sender]);
    this.out.onLost = (packet: Packet): void => this.#onLost(packet);
    this.back.onLost = (): void => {
      this.#endedPackets++;
    };
    this.traffic = createTraffic(this);
  }

  /** Whether what happens now counts in the figures. */
  get measuring(): boolean {
    return this.running && this.clock.now() >= this.measuredFromMs;
  }

  /** As `limits.bytesInFlight` counts them. */
  get bytesInFlight(): number {
    return (this.out.sentPackets + this.back.sentPackets - this.#endedPackets) * this.#chargedBytes;
  }

  random(stream: string): Random {
    return createRandom(this.#seed, `${this.#stream}/${stream}`);
  }

  start(): void {
    this.running = true;
    this.traffic.start();
  }

  stop(): void {
    if (!this.running) return;
    this.onStop?.();
    this.running = false;
    this.traffic.stop();
  }

  /** Ends the flow because its work is done, once the packet that completed it has been counted. */
  finish(): void {
    this.clock.setTimer(0, () => this.stop());
  }

  /** Brings `lostPackets` up to date. */
  settleLinks(): void {
    for (const link of this.#links) link.settle();
  }

  #drawRttMs({ rtt }: FlowSpec, linksRttMs: number): number {
    if (rtt === undefined) return linksRttMs;
    const [minMs, maxMs] = boundsOf(rtt, toMs);
    if (minMs >= linksRttMs - ROUNDING_MS) return uniform(this.random('rtt'), minMs, maxMs);
    throw new InputError(
      `the link alone takes ${formatMs(linksRttMs)} there and back; give at least that, or lower its delay`,
      {
        path: ['flows', this.identity.group, 'rtt'],
      },
    );
  }

  #onArrival(packet: Packet): void {
    if (!packet.duplicate) this.#endedPackets++;
    if (!this.running) {
      if (!packet.duplicate) this.arrivedBytes += packet.bytes;
      return;
    }
    if (this.measuring) this.queueDelays.add(packet.queueDelayMs);
    if (this.traffic.onData(packet.payload) && !packet.duplicate) this.arrivedBytes += packet.bytes;
  }

  #onReturn(packet: Packet): void {
    if (!packet.duplicate) this.#endedPackets++;
    if (this.running) this.traffic.onFeedback(packet.payload);
  }

  #onLost({ queuedAtMs }: Packet): void {
    this.lostPackets++;
    this.#endedPackets++;
    if (!this.running || queuedAtMs < this.measuredFromMs || this.lossEvents.covers(queuedAtMs)) return;
    this.lossEvents.begin(queuedAtMs, this.traffic.rttMs ?? this.baseRttMs);
  }
}
