import { type ControllerFactory, checkKeys, checkRange } from '@paceline/core';
import { Glide } from './controller.js';
import { TUNING } from './tuning.js';

export interface GlideOptions {
  /**
   * Trades rate for delay, by scaling the part of the link that is left idle against its swings: 2 leaves about
   * twice as much, and 0.5 half. From 0.25 to 4, and 1 unless given.
   */
  readonly headroom?: number;
}

const OPTION_NAMES = ['headroom'] as const;

/** The recommended controller: it follows the link's capacity and keeps the queue short. */
export function glide(options: GlideOptions = {}): ControllerFactory {
  checkKeys('glide', options, OPTION_NAMES);
  const headroom = checkRange('headroom', options.headroom ?? 1, 0.25, 4);
  return { name: 'glide', optionNames: OPTION_NAMES, create: (context) => new Glide(context, headroom, TUNING) };
}
