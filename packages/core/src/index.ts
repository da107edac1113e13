// The other workspaces share these, of which users get only what is in public.ts.
export * from './checks.js';
export * from './factory.js';
export * from './observer.js';
export * from './public.js';
export { ProbeTrain } from './send/probe-train.js';
export * from './statistics.js';
export { CONTROL, isIntact, seal, VERSION } from './wire/envelope.js';
export { TICKS_PER_MS } from './wire/numbers.js';
export * from './wire/peek.js';
