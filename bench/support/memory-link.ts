import type { DatagramTransport, TransportListener } from 'paceline';

/** One direction. It holds datagrams until told to deliver, and costs next to nothing. */
export class Wire {
  sent = 0;
  listener: TransportListener | undefined;
  readonly #datagrams: (Uint8Array | undefined)[];
  #delivered = 0;

  constructor(capacity: number) {
    this.#datagrams = new Array(capacity).fill(undefined);
  }

  carry(datagram: Uint8Array): true {
    if (this.sent - this.#delivered === this.#datagrams.length) throw new Error('the benchmark outran its link');
    this.#datagrams[this.sent++ % this.#datagrams.length] = datagram;
    return true;
  }

  /** Delivers what is left of the first `count` datagrams. */
  deliver(count: number = this.sent): void {
    while (this.#delivered < count) {
      const slot = this.#delivered++ % this.#datagrams.length;
      const datagram = this.#datagrams[slot] as Uint8Array;
      this.#datagrams[slot] = undefined;
      this.listener?.onDatagram(datagram);
    }
  }
}

export const memoryTransport = (outgoing: Wire, incoming: Wire): DatagramTransport => ({
  maxDatagramSize: 1200,
  send: (datagram: Uint8Array): boolean => outgoing.carry(datagram),
  listen(listener: TransportListener): void {
    incoming.listener = listener;
  },
  close(): void {
    incoming.listener = undefined;
  },
});
