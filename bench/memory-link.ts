import type { DatagramTransport, TransportListener } from 'paceline';

/** Holds what is sent until it is told to deliver, and costs next to nothing itself. */
export class MemoryTransport implements DatagramTransport {
  readonly maxDatagramSize = 1200;
  peer: MemoryTransport = this;
  #listener: TransportListener | undefined;
  readonly #ring: (Uint8Array | undefined)[];
  #sent = 0;
  #delivered = 0;

  constructor(capacity: number) {
    this.#ring = new Array(capacity).fill(undefined);
  }

  get waiting(): number {
    return this.#sent - this.#delivered;
  }

  send(datagram: Uint8Array): boolean {
    if (this.waiting === this.#ring.length) throw new Error('the benchmark outran its link');
    this.#ring[this.#sent++ % this.#ring.length] = datagram;
    return true;
  }

  /** Hands the peer all but the newest `keep` datagrams. */
  deliver(keep = 0): void {
    while (this.waiting > keep) {
      const slot = this.#delivered++ % this.#ring.length;
      const datagram = this.#ring[slot] as Uint8Array;
      this.#ring[slot] = undefined;
      this.peer.#listener?.onDatagram(datagram);
    }
  }

  listen(listener: TransportListener): void {
    this.#listener = listener;
  }

  close(): void {
    this.#listener = undefined;
  }
}

export function memoryPair(capacity: number): [MemoryTransport, MemoryTransport] {
  const near = new MemoryTransport(capacity);
  const far = new MemoryTransport(capacity);
  near.peer = far;
  far.peer = near;
  return [near, far];
}
