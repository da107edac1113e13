import { type ControllerFactory, checkChoice, checkKeys } from '@paceline/core';
import { Tfrc, type TfrcOptions } from './sender.js';

export type { TfrcOptions };

/** TCP-Friendly Rate Control (RFC 5348), with all of its work at the sender. */
export function tfrc(options: TfrcOptions = {}): ControllerFactory {
  checkKeys('tfrc', options, ['oscillationReduction', 'historyDiscounting', 'smallPackets']);
  const { oscillationReduction = true, historyDiscounting = true, smallPackets = false } = options;
  const settings = { oscillationReduction, historyDiscounting, smallPackets };
  for (const [name, value] of Object.entries(settings)) checkChoice(name, value, [true, false]);
  return { name: 'tfrc', create: (context) => new Tfrc(context, settings) };
}
