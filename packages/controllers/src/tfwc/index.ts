import { type ControllerFactory, checkChoice, checkKeys } from '@paceline/core';
import { AckClock } from '../shared/ack-clock.js';
import { checkSlowStart, SLOW_START_KEYS } from '../shared/slow-start.js';
import { EquationWindow, type TfwcOptions } from './window.js';

export type { TfwcOptions };

/** TCP-Friendly Window-based Control (Choi and Handley): TFRC's equation sets a window, and acks clock it out. */
export function tfwc(options: TfwcOptions = {}): ControllerFactory {
  checkKeys('tfwc', options, ['rateMode', ...SLOW_START_KEYS]);
  const { rateMode = true } = options;
  const settings = { ...checkSlowStart(options), rateMode: checkChoice('rateMode', rateMode, [true, false]) };
  return { name: 'tfwc', create: (context) => new AckClock(context, new EquationWindow(context, settings)) };
}
