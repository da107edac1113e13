import { type ControllerFactory, checkChoice, checkKeys } from '@paceline/core';
import { AckClock } from '../shared/ack-clock.js';
import { CubicCurve } from '../shared/cubic-curve.js';
import { LossWindow } from '../shared/loss-window.js';
import { checkSlowStart, SLOW_START_KEYS, type SlowStartOptions } from '../shared/slow-start.js';

export interface CubicOptions extends SlowStartOptions {
  /** Give way sooner to a new rival (RFC 8312 §4.6). True unless given. */
  readonly fastConvergence?: boolean;
}

/** CUBIC (RFC 8312), for datagrams. A baseline: it fills long fast paths, and any queue on them. */
export function cubic(options: CubicOptions = {}): ControllerFactory {
  checkKeys('cubic', options, ['fastConvergence', ...SLOW_START_KEYS]);
  const { fastConvergence = true } = options;
  checkChoice('fastConvergence', fastConvergence, [true, false]);
  const slowStart = checkSlowStart(options);
  return {
    name: 'cubic',
    create: (context) =>
      new AckClock(context, new LossWindow(new CubicCurve(fastConvergence), slowStart, context.path.nextSequence)),
  };
}
