// The other workspaces share the checks, which users do not get.
export * from './checks.js';
export * from './public.js';
