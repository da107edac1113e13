// Node and the simulator share these parts, which users do not get.
export { parseHash, within } from './connect.js';
export * from './public.js';
