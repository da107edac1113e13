// The other workspaces share these, of which users get only what is in public.ts.
export * from './checks.js';
export * from './observer.js';
export * from './public.js';
export { CONTROL, isIntact, seal, VERSION } from './wire/envelope.js';
