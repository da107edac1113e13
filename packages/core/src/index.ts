export type * from './api.js';
export { checkChoice, checkInteger, checkKeys, checkRange, checkThat, clamp } from './checks.js';
export { type Clock, systemClock } from './clock.js';
export type * from './controller.js';
export type * from './receiver-half.js';
export type * from './transport.js';
