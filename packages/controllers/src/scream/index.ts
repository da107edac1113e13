import { type ControllerFactory, checkKeys, checkRange } from '@paceline/core';
import { Scream } from './sender.js';

export interface ScreamOptions {
  /** qdelay_target. The window shrinks once the queue is over half of it. 60 unless given. */
  readonly queueDelayTargetMs?: number;
}

/**
 * Self-Clocked Rate Adaptation for Multimedia, version 2, without ECN. Sections and names in this folder are those of
 * Johansson and Westerlund, draft-johansson-ccwg-rfc8298bis-screamv2.
 */
export function scream(options: ScreamOptions = {}): ControllerFactory {
  checkKeys('scream', options, ['queueDelayTargetMs']);
  const queueDelayTargetMs = checkRange('queueDelayTargetMs', options.queueDelayTargetMs ?? 60, 10, 400);
  return { name: 'scream', create: (context) => new Scream(context, queueDelayTargetMs) };
}
