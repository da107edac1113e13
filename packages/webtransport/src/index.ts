// Node and the simulator share these parts, which users do not get.
export { adapt } from './adapter.js';
export { dial, type Pinning, parseHash, within } from './connect.js';
export * from './public.js';
export { takeCore } from './rwebtransport.js';
export { spreadClient } from './spread/client.js';
export type { SpreadHost } from './spread/joins.js';
export { JOIN_PREFIX } from './spread/probe.js';
export { SpreadServer } from './spread/server.js';
