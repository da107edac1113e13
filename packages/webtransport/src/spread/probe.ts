// The one packet that spreading adds to the wire. The server sends it, and the client echoes its first bytes.
import { CONTROL, isIntact, seal, VERSION } from '@paceline/core';

/** The subtype of control packet. */
export const PROBE = 16;

// Offsets. Byte 4 numbers the round: the probes that left together, one on each connection.
export const ROUND = 4;
/** In an echo: the datagrams that the client has sent on this connection less those received, modulo 256. */
export const BALANCE = 5;
export const ECHO_BYTES = 6;
// Only the first connection carries the rest. A set of connections is two bytes, with a bit for each slot.
export const OPEN_SLOTS = 6;
export const USED_SLOTS = 8;
export const CLIENT_IS_LIMITED = 10;
/** The rest of the packet, while the client has connections to open. */
export const SECRET = 11;

/** The slots that fit two bytes. The first connection has slot 0. */
export const MAX_CONNECTIONS = 16;

export const slotsAt = (probe: Uint8Array, offset: number): number =>
  ((probe[offset] as number) << 8) | (probe[offset + 1] as number);

export const JOIN_PREFIX = '/.paceline/';

/** It has nothing of the first connection's path or query, so a server that knows no joins is given no token. */
export const joinPath = (slot: number, secret: Uint8Array): string => `${JOIN_PREFIX}${slot}/${secret.join('-')}`;

/** No session's datagram is longer on WebTransport. */
const MAX_SEALED_BYTES = 1200;

export const isSealed = (datagram: Uint8Array): boolean => datagram.length <= MAX_SEALED_BYTES && isIntact(datagram);

export const isControl = (datagram: Uint8Array): boolean => datagram[0] === ((VERSION << 4) | CONTROL);

export const isProbe = (datagram: Uint8Array): boolean =>
  isControl(datagram) && datagram[1] === PROBE && isSealed(datagram);

export const sealProbe = (datagram: Uint8Array): Uint8Array => seal(datagram, CONTROL, PROBE);
