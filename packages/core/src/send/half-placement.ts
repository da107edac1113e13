export { ReceiverHalfPlacement as HalfPlacement } from './receiver-half-placement.js';
