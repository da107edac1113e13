export type * from './api.js';
export type { Channel } from './channel.js';
export { type Clock, systemClock } from './clock.js';
export type * from './controller.js';
export { SessionError, type SessionErrorCode } from './errors.js';
export { MAX_MESSAGE_BYTES } from './limits.js';
export type * from './receiver-half.js';
export { createSession, type Session } from './session.js';
export type * from './transport.js';
