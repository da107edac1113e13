import type { Packet, Route } from '../packet.js';

/** A place in the line. A newer ACK may take it over. */
interface Place {
  packet: Packet;
  readonly turn: number;
}

/** One buffer that keeps each flow's packets apart, and serves them in order of arrival or flow by flow. */
export class FlowQueues {
  packets = 0;
  bytes = 0;
  readonly #roundRobin: boolean;
  /** Only flows with packets waiting, in the order of their next turn under round robin. */
  readonly #lines = new Map<Route, Place[]>();
  #turns = 0;

  constructor(roundRobin: boolean) {
    this.#roundRobin = roundRobin;
  }

  lengthOf(flow: Route): number {
    return this.#lines.get(flow)?.length ?? 0;
  }

  push(packet: Packet): void {
    const line = this.#lineOf(packet.route);
    line.push({ packet, turn: this.#turns++ });
    this.#lines.set(packet.route, line);
    this.#count(packet, 1);
  }

  /** Puts a packet in the place of its flow's at `index`, and gives back that one and all behind it. */
  replaceFrom(index: number, packet: Packet): Packet[] {
    const line = this.#lineOf(packet.route);
    const replaced = line.splice(index, Infinity, { packet, turn: (line[index] as Place).turn });
    for (const place of replaced) this.#count(place.packet, -1);
    this.#count(packet, 1);
    return replaced.map((place) => place.packet);
  }

  shift(): Packet | undefined {
    const [first] = this.#lines.keys();
    if (!first) return undefined;
    if (!this.#roundRobin) return this.shiftHighest((flow) => -(this.#lineOf(flow)[0] as Place).turn);

    const line = this.#lineOf(first);
    this.#lines.delete(first);
    this.#lines.set(first, line);
    return this.#shiftFrom(first);
  }

  /** Takes the oldest packet of the flow that scores highest. Something must be waiting. */
  shiftHighest(score: (flow: Route) => number): Packet {
    const flows = [...this.#lines.keys()];
    return this.#shiftFrom(flows.reduce((best, flow) => (score(flow) > score(best) ? flow : best)));
  }

  #lineOf(flow: Route): Place[] {
    return this.#lines.get(flow) ?? [];
  }

  #shiftFrom(flow: Route): Packet {
    const line = this.#lineOf(flow);
    const { packet } = line.shift() as Place;
    if (line.length === 0) this.#lines.delete(flow);
    this.#count(packet, -1);
    return packet;
  }

  #count(packet: Packet, change: 1 | -1): void {
    this.packets += change;
    this.bytes += change * packet.bytes;
  }
}
