import { type Clock, checkInteger, checkKeys, type DatagramTransport, type TransportListener } from '@paceline/core';
import { check } from '../input/explain.js';
import { quic as quicSchema } from '../input/flow-schema.js';
import type { QuicSpec } from '../input/flow-spec.js';
import type { Network } from '../link/network.js';
import { type Outlet, QuicConnections } from './connections.js';
import { QUIC_OVERHEAD_BYTES, type QuicHost } from './quic.js';

/** IPv4 and UDP. */
export const UDP_OVERHEAD_BYTES = 28;
export const DEFAULT_DATAGRAM_BYTES = 1200;

export const overheadOf = (quic: QuicSpec | undefined): number => (quic ? QUIC_OVERHEAD_BYTES : UDP_OVERHEAD_BYTES);

export interface TransportPairOptions {
  /** 1,200 unless given. */
  maxDatagramSize?: number;
  /** Puts QUIC's window and hidden queue underneath, at both ends. */
  quic?: QuicSpec;
}

interface EndOptions extends TransportPairOptions {
  /** The end that a flow's data goes to. */
  isFar?: boolean;
}

/** One end of a simulated path. It never pushes back, and its peer is not told when it closes. */
export class SimulatedTransport implements DatagramTransport {
  readonly maxDatagramSize: number;
  readonly overheadBytes: number;
  readonly #outlet: Outlet;
  readonly #quic: QuicConnections | undefined;
  #listener: TransportListener | undefined;
  #closed = false;

  constructor(clock: Clock, outlet: Outlet, options: EndOptions, onQueued?: QuicHost['onQueued']) {
    const { maxDatagramSize = DEFAULT_DATAGRAM_BYTES, quic, isFar = false } = options;
    // The server decides on spreading. It is the far end, unless the sender's window is that of Node's stack.
    const isServer = isFar !== ((typeof quic === 'object' ? quic.window : quic) === 'quiche');
    this.maxDatagramSize = maxDatagramSize;
    this.overheadBytes = overheadOf(quic);
    this.#outlet = outlet;
    this.#quic = quic && new QuicConnections(clock, outlet, { quic, maxDatagramSize, isServer, onQueued });
  }

  get isWindowLimited(): boolean | undefined {
    return this.#quic?.transport.isWindowLimited;
  }

  get maxReorderMs(): number | undefined {
    return this.#quic?.transport.maxReorderMs;
  }

  send(datagram: Uint8Array): boolean {
    // An oversized datagram vanishes, as it does on every WebTransport stack.
    if (this.#closed || datagram.length > this.maxDatagramSize) return true;
    if (this.#quic) this.#quic.transport.send(datagram);
    else this.#outlet.send(datagram, datagram.length + this.overheadBytes);
    return true;
  }

  listen(listener: TransportListener): void {
    this.#listener = listener;
    this.#quic?.transport.listen(listener);
  }

  /** Takes what the peer gave its outlet. */
  receive(payload: unknown): void {
    if (this.#closed) return;
    if (this.#quic) this.#quic.receive(payload);
    else this.#listener?.onDatagram(payload as Uint8Array);
  }

  close(): void {
    this.#closed = true;
    this.#quic?.transport.close();
  }
}

/** Two transports joined by the network. Several pairs may share one. */
export function createTransportPair(
  network: Network,
  options: TransportPairOptions = {},
): [near: DatagramTransport, far: DatagramTransport] {
  checkKeys('createTransportPair', options, ['maxDatagramSize', 'quic']);
  checkInteger('maxDatagramSize', options.maxDatagramSize ?? DEFAULT_DATAGRAM_BYTES, 1, 65_535);
  check(quicSchema.optional(), options.quic, ['quic']);
  const forward = network.route('forward', (payload) => far.receive(payload));
  const reverse = network.route('reverse', (payload) => near.receive(payload));
  const near: SimulatedTransport = new SimulatedTransport(network.clock, forward, options);
  const far: SimulatedTransport = new SimulatedTransport(network.clock, reverse, { ...options, isFar: true });
  return [near, far];
}
