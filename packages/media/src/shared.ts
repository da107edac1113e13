// The video sender's rules, which the simulator's sources follow too. Users do not get these.
export { frameMaxAgeMs } from './send/frame-age.js';
export { KeyFrames } from './send/key-frames.js';
export { LADDER } from './send/options.js';
