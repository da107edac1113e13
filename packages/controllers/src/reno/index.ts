import { type ControllerFactory, checkKeys, checkRange } from '@paceline/core';
import { AckClock } from '../shared/ack-clock.js';
import { type Avoidance, LossWindow } from '../shared/loss-window.js';
import { checkSlowStart, SLOW_START_KEYS, type SlowStartOptions } from '../shared/slow-start.js';

export interface RenoOptions extends SlowStartOptions {
  /** Packets added to the window each RTT. 1 unless given. */
  readonly increase?: number;
  /** What a loss multiplies the window by. 0.5 unless given. */
  readonly decrease?: number;
}

/** TCP's additive increase and multiplicative decrease, for datagrams. A baseline: its rate is a sawtooth. */
export function reno(options: RenoOptions = {}): ControllerFactory {
  checkKeys('reno', options, ['increase', 'decrease', ...SLOW_START_KEYS]);
  const { increase = 1, decrease = 0.5 } = options;
  checkRange('increase', increase, 0.01, 100);
  checkRange('decrease', decrease, 0.1, 0.99);
  const slowStart = checkSlowStart(options);
  const aimd: Avoidance = {
    grow: (windowPackets, ackedPackets) => windowPackets + (increase * ackedPackets) / windowPackets,
    shrink: (windowPackets) => windowPackets * decrease,
  };
  return {
    name: 'reno',
    create: (context) => new AckClock(context, new LossWindow(aimd, slowStart, context.path.nextSequence)),
  };
}
