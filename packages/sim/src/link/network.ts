import { type Clock, checkInteger } from '@paceline/core';
import { InputError, quote } from '../input/error.js';
import type { LinkSpec, TraceSpec } from '../input/link-spec.js';
import { hopsOf, parseLink } from '../input/scenario.js';
import type { Trace } from '../input/trace.js';
import { toBitrate, toMs, toShare } from '../input/units.js';
import { createRandom } from '../random.js';
import { skewClock } from '../time/skewed-clock.js';
import { Duplex } from './duplex.js';
import type { Link, LinkStats } from './link.js';
import { type Packet, Route } from './packet.js';
import { syntheticTrace } from './synthetic.js';

/** Forward is from the near end to the far end. */
export type Direction = 'forward' | 'reverse';

export interface NetworkOptions {
  /** As in a scenario. Its times count from now. */
  link: LinkSpec | readonly LinkSpec[];
  /** A `VirtualClock` to simulate, `systemClock` to emulate in real time. */
  clock: Clock;
  /** 1 unless given. */
  seed?: number;
  /** Supplies the traces that the link names by path. */
  readTrace?: (path: string) => Trace;
}

/** One or more two-way links in series, which carry packets of any kind. */
export interface Network {
  readonly clock: Clock;
  /** The clock of the far end, with the link's offset and drift. */
  readonly farClock: Clock;
  /** Opens a way through for one flow. `send` takes a packet and its size on the wire. */
  route<Payload>(
    direction: Direction,
    deliver: (payload: Payload) => void,
  ): { send(payload: Payload, bytes: number): void };
  /** Replaces the conditions of every link; packets under way carry on. Its times count from now. */
  update(link: LinkSpec | readonly LinkSpec[]): void;
  /** Of the first link unless `hop` says otherwise. */
  stats(direction?: Direction, hop?: number): LinkStats;
  /** Stops every timer. Nothing more is delivered. */
  close(): void;
}

export const createNetwork = (options: NetworkOptions): Network => new LinkChain(options);

export class LinkChain implements Network {
  readonly clock: Clock;
  readonly farClock: Clock;
  readonly hops: readonly Duplex[];
  readonly #seed: number;
  readonly #readTrace: NetworkOptions['readTrace'];
  #closed = false;

  constructor({ link, clock, seed = 1, readTrace }: NetworkOptions) {
    const specs = hopsOf(parseLink(link));
    this.clock = clock;
    this.#seed = checkInteger('seed', seed, 0, Number.MAX_SAFE_INTEGER);
    this.#readTrace = readTrace;
    this.hops = specs.map((_, hop) => new Duplex(clock, (name) => createRandom(seed, `link ${hop}/${name}`)));
    this.farClock = specs.reduce(
      (near, { clock: skew }) => skewClock(near, toMs(skew?.offset ?? '0s'), toShare(skew?.drift ?? 0)),
      clock,
    );
    this.#start(specs);
  }

  /** The links from hop `first` to hop `last`, in the order that a packet meets them. */
  links(direction: Direction, first = 0, last = this.hops.length - 1): Link[] {
    const links = this.hops.slice(first, last + 1).map((hop) => hop[direction]);
    return direction === 'forward' ? links : links.reverse();
  }

  route<Payload>(direction: Direction, deliver: (payload: Payload) => void): Route<Payload> {
    return new Route([
      ...this.links(direction),
      { accept: (packet: Packet): void => deliver(packet.payload as Payload) },
    ]);
  }

  update(link: LinkSpec | readonly LinkSpec[]): void {
    const specs = hopsOf(parseLink(link));
    if (specs.length !== this.hops.length) {
      throw new InputError(`the number of links cannot change; give ${this.hops.length}`, { path: ['link'] });
    }
    if (!this.#closed) this.#start(specs);
  }

  stats(direction: Direction = 'forward', hop = 0): LinkStats {
    return (this.hops[checkInteger('hop', hop, 0, this.hops.length - 1)] as Duplex)[direction].stats();
  }

  close(): void {
    this.#closed = true;
    for (const hop of this.hops) hop.close();
  }

  #start(specs: readonly LinkSpec[]): void {
    // Every trace is loaded first, so that a bad one changes nothing.
    const traces = new Map<TraceSpec, Trace>();
    const directions = specs.flatMap((spec) => [spec, spec.reverse ?? {}]);
    for (const { trace } of directions.flatMap((direction) => [direction, ...(direction.changes ?? [])])) {
      if (trace !== undefined && !traces.has(trace)) traces.set(trace, this.#load(trace, traces.size));
    }
    specs.forEach((spec, hop) => {
      this.hops[hop]?.start(spec, traces);
    });
  }

  #load(trace: TraceSpec, index: number): Trace {
    if (typeof trace !== 'string') {
      const random =
        trace.seed === undefined ? createRandom(this.#seed, `trace ${index}`) : createRandom(trace.seed, 'trace 0');
      return syntheticTrace(
        trace.synthetic,
        random,
        trace.bitrate === undefined ? undefined : toBitrate(trace.bitrate),
      );
    }
    if (this.#readTrace) return this.#readTrace(trace);
    throw new InputError(`there are no files here to read ${quote(trace)} from; pass the readTrace option`, {
      path: ['link'],
    });
  }
}
