import { seal } from '../wire/envelope.js';

/** Property tests run briefly from a fixed seed. `npm run fuzz` sets these to go further. */
export const effort = (quickRuns) => ({
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: quickRuns * Number(process.env.FUZZ_SCALE ?? 1),
});

/** Gives arbitrary bytes this version and a good checksum, so that they get past the first checks. */
export const forge = (bytes) => seal(bytes, bytes[0] & 15, bytes[1]);
