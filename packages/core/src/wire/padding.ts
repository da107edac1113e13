import { PING_BYTES } from './data.js';
import { PING, TYPE_MASK } from './envelope.js';

/** Padding is a ping that has been filled out. */
export const isPadding = (datagram: Uint8Array): boolean =>
  datagram.length > PING_BYTES && ((datagram[0] as number) & TYPE_MASK) === PING;
