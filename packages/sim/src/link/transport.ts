import { checkInteger, type DatagramTransport, type TransportListener } from '@paceline/core';
import type { Network } from './network.js';

/** IPv4 and UDP. */
export const UDP_OVERHEAD_BYTES = 28;

/** One end of a simulated path. Like UDP, it never pushes back, and its peer is not told when it closes. */
export class SimulatedTransport implements DatagramTransport {
  readonly maxDatagramSize: number;
  readonly overheadBytes: number;
  readonly #transmit: (datagram: Uint8Array, wireBytes: number) => void;
  #listener: TransportListener | undefined;
  #closed = false;

  constructor(
    maxDatagramSize: number,
    overheadBytes: number,
    transmit: (datagram: Uint8Array, wireBytes: number) => void,
  ) {
    this.maxDatagramSize = maxDatagramSize;
    this.overheadBytes = overheadBytes;
    this.#transmit = transmit;
  }

  send(datagram: Uint8Array): boolean {
    // An oversized datagram vanishes, as it does on every WebTransport stack.
    if (!this.#closed && datagram.length <= this.maxDatagramSize)
      this.#transmit(datagram, datagram.length + this.overheadBytes);
    return true;
  }

  listen(listener: TransportListener): void {
    this.#listener = listener;
  }

  receive(datagram: Uint8Array): void {
    if (!this.#closed) this.#listener?.onDatagram(datagram);
  }

  close(): void {
    this.#closed = true;
  }
}

export interface TransportPairOptions {
  /** 1,200 unless given. */
  maxDatagramSize?: number;
}

/** Two transports joined by the network. Several pairs may share one. */
export function createTransportPair(
  network: Network,
  { maxDatagramSize = 1200 }: TransportPairOptions = {},
): [near: DatagramTransport, far: DatagramTransport] {
  checkInteger('maxDatagramSize', maxDatagramSize, 1, 65_535);
  const forward = network.route<Uint8Array>('forward', (datagram) => far.receive(datagram));
  const reverse = network.route<Uint8Array>('reverse', (datagram) => near.receive(datagram));
  const near = new SimulatedTransport(maxDatagramSize, UDP_OVERHEAD_BYTES, (datagram, bytes) =>
    forward.send(datagram, bytes),
  );
  const far = new SimulatedTransport(maxDatagramSize, UDP_OVERHEAD_BYTES, (datagram, bytes) =>
    reverse.send(datagram, bytes),
  );
  return [near, far];
}
