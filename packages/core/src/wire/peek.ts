// What a transport can learn from the session's datagrams that it carries. Numbers are the 24 bits that travel.
import { decode } from './decode.js';

/** Undefined unless the datagram will be acknowledged. */
export function packetNumberOf(datagram: Uint8Array): number | undefined {
  const packet = decode(datagram);
  return typeof packet === 'object' && packet.kind === 'data' ? packet.number : undefined;
}

/** The packets that a report says have newly arrived. None for any other datagram. */
export function arrivalsIn(datagram: Uint8Array): number[] {
  const packet = decode(datagram);
  if (typeof packet !== 'object' || packet.kind !== 'feedback') return [];
  return packet.arrivals.map(({ behind }) => (packet.highest - behind) & 0xffffff);
}
