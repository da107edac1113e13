/** A stage on a route: a link, a fixed delay, or the far end. */
export interface Hop {
  accept(packet: Packet): void;
}

/** The way that one flow's packets go, in one direction. Queues tell flows apart by it. */
export class Route<Payload = unknown> {
  sentPackets = 0;
  sentBytes = 0;
  /** Told of a packet that any link drops or loses. */
  onLost: ((packet: Packet) => void) | undefined = undefined;
  /** True where each packet says all that those before it did, as TCP's acks do. */
  carriesAcks = false;
  readonly hops: readonly Hop[];

  constructor(hops: readonly Hop[]) {
    this.hops = hops;
  }

  /** `bytes` is the size on the wire. The links never look at the payload. */
  send(payload: Payload, bytes: number): void {
    this.sentPackets++;
    this.sentBytes += bytes;
    new Packet(this, payload, bytes).passOn();
  }
}

/** One object for the whole journey. It is in one list at a time, so it carries that list's pointer. */
export class Packet<Payload = unknown> {
  readonly route: Route;
  readonly payload: Payload;
  readonly bytes: number;
  /** When it joined the queue that it is in. */
  queuedAtMs = 0;
  /** When it leaves the delay line that it is in. */
  dueAtMs = 0;
  /** Summed over the links so far. */
  queueDelayMs = 0;
  /** True for an extra copy that a link made. */
  duplicate = false;
  next: Packet | undefined = undefined;
  #nextHop = 0;

  constructor(route: Route, payload: Payload, bytes: number) {
    this.route = route;
    this.payload = payload;
    this.bytes = bytes;
  }

  passOn(): void {
    (this.route.hops[this.#nextHop++] as Hop).accept(this);
  }

  copy(): Packet<Payload> {
    const copy = new Packet(this.route, this.payload, this.bytes);
    copy.#nextHop = this.#nextHop;
    copy.duplicate = true;
    return copy;
  }
}

/** First in, first out. */
export class PacketList {
  first: Packet | undefined = undefined;
  last: Packet | undefined = undefined;
  packets = 0;
  bytes = 0;

  push(packet: Packet): void {
    if (this.last) this.last.next = packet;
    else this.first = packet;
    this.last = packet;
    this.packets++;
    this.bytes += packet.bytes;
  }

  shift(): Packet | undefined {
    const packet = this.first;
    if (!packet) return undefined;
    this.first = packet.next;
    if (!this.first) this.last = undefined;
    packet.next = undefined;
    this.packets--;
    this.bytes -= packet.bytes;
    return packet;
  }
}
