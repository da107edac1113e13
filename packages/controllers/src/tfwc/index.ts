import { type ControllerFactory, checkKeys } from '@paceline/core';
import { AckClock } from '../shared/ack-clock.js';
import { checkSlowStart, SLOW_START_KEYS, type SlowStartOptions } from '../shared/slow-start.js';
import { EquationWindow } from './window.js';

export interface TfwcOptions extends SlowStartOptions {}

/** TCP-Friendly Window-based Control (Choi and Handley): TFRC's equation sets a window, and acks clock it out. */
export function tfwc(options: TfwcOptions = {}): ControllerFactory {
  checkKeys('tfwc', options, SLOW_START_KEYS);
  const slowStart = checkSlowStart(options);
  return { name: 'tfwc', create: (context) => new AckClock(context, new EquationWindow(context, slowStart)) };
}
