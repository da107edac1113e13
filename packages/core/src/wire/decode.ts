import { MAX_DATAGRAM_BYTES } from '../limits.js';
import { type ControlPacket, decodeControl } from './control.js';
import { type DataPacket, decodeData } from './data.js';
import { CONTROL, FEEDBACK, isIntact, PING, TYPE_MASK, VERSION } from './envelope.js';
import { decodeFeedback, type FeedbackPacket } from './feedback.js';

export type Packet = DataPacket | FeedbackPacket | ControlPacket;

/** Never throws: what it cannot read comes back as the reason. */
export function decode(datagram: Uint8Array): Packet | 'malformed' | 'unsupported' {
  const first = datagram[0];
  if (first === undefined || datagram.length > MAX_DATAGRAM_BYTES) return 'malformed';
  if (first >> 4 !== VERSION) return 'unsupported';
  if (!isIntact(datagram)) return 'malformed';
  const type = first & TYPE_MASK;
  if (type <= PING) return decodeData(datagram);
  if (type === FEEDBACK) return decodeFeedback(datagram);
  return type === CONTROL ? decodeControl(datagram) : 'unsupported';
}
