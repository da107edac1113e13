import type { Clock, DatagramTransport, TransportListener } from '@paceline/core';
import { type SpreadHost, SpreadServer, spreadClient } from '@paceline/webtransport';
import type { QuicSpec } from '../input/flow-spec.js';
import { type Alarm, createAlarm } from '../time/alarm.js';
import { QUIC_OVERHEAD_BYTES, QuicEndpoint, type QuicHost, type QuicPacket } from './quic.js';

/** A Retry, TLS, and the CONNECT request. */
const HANDSHAKE_ROUND_TRIPS = 3;
const HANDSHAKE_BYTES = 1228;
/** RFC 9002's first timeout, before any round trip is known. */
const HANDSHAKE_RESEND_MS = 1000;

type Payload = { readonly id: number; readonly packet: QuicPacket } | Handshake;

interface Handshake {
  readonly id: number;
  readonly path: string;
  readonly roundTrip: number;
}

export interface Outlet {
  send(payload: unknown, bytes: number): void;
}

export interface ConnectionsOptions {
  readonly quic: QuicSpec;
  readonly maxDatagramSize: number;
  readonly isServer: boolean;
  readonly onQueued: QuicHost['onQueued'];
}

/**
 * One end of a session's QUIC connections, which share a route. The first is open from the start. With `spread` the
 * code of `connect` and `listen` runs on top, and opens the rest.
 */
export class QuicConnections {
  readonly transport: DatagramTransport;
  readonly #clock: Clock;
  readonly #outlet: Outlet;
  readonly #options: ConnectionsOptions;
  readonly #endpoints = new Map<number, QuicEndpoint>();
  readonly #handshakes = new Map<number, { latest: Handshake; resend: Alarm }>();
  readonly #joins: SpreadHost['joins'] = new Map();
  #lastId = 0;

  constructor(clock: Clock, outlet: Outlet, options: ConnectionsOptions) {
    this.#clock = clock;
    this.#outlet = outlet;
    this.#options = options;
    const first = this.#open(0);
    const createSecret = (): Uint8Array => Uint8Array.of(++this.#lastId);
    if (typeof options.quic === 'string' || !options.quic.spread) this.transport = first;
    else if (options.isServer) this.transport = new SpreadServer(first, { clock, joins: this.#joins, createSecret });
    else this.transport = spreadClient(first, (path) => this.#dial(path));
  }

  /** Takes what the peer gave its outlet. */
  receive(arrival: unknown): void {
    const payload = arrival as Payload;
    if ('packet' in payload) this.#endpoints.get(payload.id)?.receive(payload.packet);
    else if (this.#options.isServer) this.#answer(payload);
    else this.#onAnswer(payload);
  }

  #open(id: number): DatagramTransport {
    const { quic, maxDatagramSize, onQueued } = this.#options;
    let listener: TransportListener | undefined;
    const endpoint = new QuicEndpoint(this.#clock, quic, maxDatagramSize + QUIC_OVERHEAD_BYTES, {
      transmit: (packet: QuicPacket, bytes: number): void => this.#outlet.send({ id, packet }, bytes),
      deliver: (datagram: Uint8Array): void => listener?.onDatagram(datagram),
      onQueued,
    });
    this.#endpoints.set(id, endpoint);
    return {
      maxDatagramSize,
      overheadBytes: QUIC_OVERHEAD_BYTES,
      send(datagram: Uint8Array): boolean {
        endpoint.send(datagram);
        return true;
      },
      listen(newListener: TransportListener): void {
        listener = newListener;
      },
      close: (): void => {
        endpoint.close();
        this.#endpoints.delete(id);
        this.#endHandshake(id);
      },
    };
  }

  #dial(path: string): DatagramTransport {
    const id = ++this.#lastId;
    const resend = createAlarm(this.#clock, () => this.#sendHandshake(id));
    this.#handshakes.set(id, { latest: { id, path, roundTrip: 1 }, resend });
    this.#sendHandshake(id);
    return this.#open(id);
  }

  #sendHandshake(id: number): void {
    const handshake = this.#handshakes.get(id);
    handshake?.resend.set(this.#clock.now() + HANDSHAKE_RESEND_MS);
    if (handshake) this.#outlet.send(handshake.latest, HANDSHAKE_BYTES);
  }

  #answer(handshake: Handshake): void {
    this.#outlet.send(handshake, HANDSHAKE_BYTES);
    if (handshake.roundTrip === HANDSHAKE_ROUND_TRIPS) this.#joins.get(handshake.path)?.(this.#open(handshake.id));
  }

  #onAnswer({ id, path, roundTrip }: Handshake): void {
    const handshake = this.#handshakes.get(id);
    if (handshake?.latest.roundTrip !== roundTrip) return;
    handshake.latest = { id, path, roundTrip: roundTrip + 1 };
    if (roundTrip === HANDSHAKE_ROUND_TRIPS) this.#endHandshake(id);
    else this.#sendHandshake(id);
  }

  #endHandshake(id: number): void {
    this.#handshakes.get(id)?.resend.set(Infinity);
    this.#handshakes.delete(id);
  }
}
