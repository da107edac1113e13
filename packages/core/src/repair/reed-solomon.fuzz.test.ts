import fc from 'fast-check';
import { expect, test } from 'vitest';
import { effort } from '../testing/fuzz.js';
import { seededRandom } from '../testing/pair.js';
import { addParity, MAX_BLOCK_PIECES, MAX_PARITY_ROWS, recover } from './reed-solomon.js';

test('any K of N pieces give back the data', () => {
  const sizes = [
    fc.integer({ min: 1, max: MAX_BLOCK_PIECES }),
    fc.nat(MAX_PARITY_ROWS),
    fc.integer({ min: 1, max: 20 }),
  ];
  const property = fc.property(...sizes, fc.nat(), (dataCount, parityCount, bytes, seed) => {
    const random = seededRandom(seed);
    const data = Array.from({ length: dataCount }, () => Uint8Array.from({ length: bytes }, () => random() * 256));
    const order = Array.from({ length: dataCount + parityCount }, (_, index) => [random(), index]);
    const survivors = order
      .sort(([a], [b]) => a - b)
      .slice(0, dataCount)
      .map(([, index]) => index);
    const parity = new Map();
    for (const index of survivors.filter((survivor) => survivor >= dataCount)) {
      parity.set(index - dataCount, new Uint8Array(bytes));
      addParity(parity.get(index - dataCount), index - dataCount, data);
    }
    const known = data.map((piece, index) => (survivors.includes(index) ? piece : undefined));
    expect(recover(known, parity)).toEqual(data.filter((_, index) => !known[index]));
  });
  fc.assert(property, effort(200));
});
