import { type ControllerFactory, checkKeys, checkRange } from '@paceline/core';
import { Nada } from './sender.js';

export interface NadaOptions {
  /** PRIO: NADA flows with one `maxBitrate` share a link in proportion to it. 1 unless given. */
  readonly priority?: number;
}

/** Network-Assisted Dynamic Adaptation (RFC 8698), without ECN, and with the receiver's part at the sender (§6.4). */
export function nada(options: NadaOptions = {}): ControllerFactory {
  checkKeys('nada', options, ['priority']);
  const priority = checkRange('priority', options.priority ?? 1, 0.1, 10);
  return { name: 'nada', create: (context) => new Nada(context, priority) };
}
