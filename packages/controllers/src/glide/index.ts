import { type ControllerFactory, checkKeys } from '@paceline/core';
import { Glide } from './controller.js';

/** The recommended controller: it follows the link's capacity and keeps the queue short. */
export function glide(options: Record<string, never> = {}): ControllerFactory {
  checkKeys('glide', options, []);
  return { name: 'glide', create: (context) => new Glide(context) };
}
