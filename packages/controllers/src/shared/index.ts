// For the other workspaces. None of this is public.
export { CubicCurve } from './cubic-curve.js';
export { equationWindow, packetIntervalMs } from './equation.js';
export type { Avoidance } from './loss-window.js';
export { SLOW_STARTS, type SlowStart, slowStartIncrease } from './slow-start.js';
