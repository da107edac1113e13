// What the command shares with the simulator beyond `@paceline/sim`, whose every export is public.
export { readTraceFile } from '../../node/src/sim.js';
export { resolveController } from '../../sim/src/controllers.js';
export { quote } from '../../sim/src/input/error.js';
export { suggest } from '../../sim/src/input/explain.js';
export { ambiguityOf } from '../../sim/src/input/lookalikes.js';
