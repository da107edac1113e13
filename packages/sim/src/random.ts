/** Uniform on [0, 1). */
export type Random = () => number;

/**
 * A seeded generator (sfc32). Each `stream` name gives an independent sequence from the same seed, so that one part
 * of a simulation drawing more numbers does not change what another draws.
 */
export function createRandom(seed: number, stream = ''): Random {
  let a = 0x243f6a88;
  let b = 0x13198a2e;
  let c = 0x299f31d0;
  let counter = 1;
  const next = (): number => {
    const result = (a + b + counter) | 0;
    counter = (counter + 1) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + result) | 0;
    return (result >>> 0) / 2 ** 32;
  };
  const key = `${seed}/${stream}`;
  for (let index = 0; index < key.length; index++) {
    a ^= Math.imul(key.charCodeAt(index), 0x9e3779b1);
    next();
  }
  for (let round = 0; round < 16; round++) next();
  return next;
}

export const uniform = (random: Random, min: number, max: number): number => min + (max - min) * random();

export const exponential = (random: Random, mean: number): number => -mean * Math.log(1 - random());

/** Mean 0, standard deviation 1 (Box and Muller). */
export const gaussian = (random: Random): number =>
  Math.sqrt(exponential(random, 2)) * Math.cos(2 * Math.PI * random());

/** Mean 0. */
export const laplace = (random: Random, scale: number): number =>
  (random() < 0.5 ? -1 : 1) * exponential(random, scale);
