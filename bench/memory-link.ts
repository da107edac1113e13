import type { DatagramTransport, TransportListener } from 'paceline';

interface End {
  listener?: TransportListener;
}

/** One direction. It holds datagrams until told to deliver, and costs next to nothing. */
export class Wire {
  sent = 0;
  readonly #datagrams: (Uint8Array | undefined)[];
  readonly #destinations: End[];
  #delivered = 0;

  constructor(capacity: number) {
    this.#datagrams = new Array(capacity).fill(undefined);
    this.#destinations = new Array(capacity).fill({});
  }

  carry(datagram: Uint8Array, destination: End): true {
    if (this.sent - this.#delivered === this.#datagrams.length) throw new Error('the benchmark outran its link');
    const slot = this.sent++ % this.#datagrams.length;
    this.#datagrams[slot] = datagram;
    this.#destinations[slot] = destination;
    return true;
  }

  /** Delivers what is left of the first `count` datagrams. */
  deliver(count: number = this.sent): void {
    while (this.#delivered < count) {
      const slot = this.#delivered++ % this.#datagrams.length;
      const datagram = this.#datagrams[slot] as Uint8Array;
      this.#datagrams[slot] = undefined;
      this.#destinations[slot]?.listener?.onDatagram(datagram);
    }
  }
}

export function memoryPair(forward: Wire, backward: Wire): [near: DatagramTransport, far: DatagramTransport] {
  const transport = (wire: Wire, here: End, there: End): DatagramTransport => ({
    maxDatagramSize: 1200,
    send: (datagram: Uint8Array): boolean => wire.carry(datagram, there),
    listen(listener: TransportListener): void {
      here.listener = listener;
    },
    close(): void {
      here.listener = undefined;
    },
  });
  const [near, far]: [End, End] = [{ listener: undefined }, { listener: undefined }];
  return [transport(forward, near, far), transport(backward, far, near)];
}
