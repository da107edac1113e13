import fc from 'fast-check';
import { expect, test } from 'vitest';
import { effort } from './testing/fuzz.js';
import { fixed, idOf, isIntact, message, pair, seededRandom } from './testing/pair.js';

const link = fc.record({
  seed: fc.integer({ min: 1, max: 1e6 }),
  repair: fc.constantFrom('none', 'retransmit', 'fec', 'auto', 'reliable'),
  loss: fc.constantFrom(0, 0.02, 0.3),
  feedbackLoss: fc.constantFrom(0, 0.5),
  duplication: fc.constantFrom(0, 0.2),
  jitterMs: fc.constantFrom(0, 40),
  feedbackIntervalMs: fc.constantFrom(0, 50),
  windowBytes: fc.constantFrom(6000, Infinity),
  maxAgeMs: fc.constantFrom(150, undefined),
  shrinks: fc.boolean(),
});

test('on any link a message arrives whole and at most once, and its fate is told once and truly', () => {
  const property = fc.property(link, (given) => {
    const { seed, repair, windowBytes, feedbackIntervalMs, maxAgeMs } = given;
    const random = seededRandom(seed);
    const controller = fixed({ windowBytes, feedbackIntervalMs, pacingBitrate: 4e6 });
    const { time, a, forward, backward, received, errors } = pair({ seed, repair, controller });
    const route = (loss) => () =>
      Array.from(
        { length: random() < loss ? 0 : random() < given.duplication ? 2 : 1 },
        () => 20 + random() * given.jitterMs,
      );
    forward.route = route(given.loss);
    backward.route = route(given.feedbackLoss);
    const sent = [];
    const told = [];
    a.on('fate', (settled) => told.push(settled));
    time.every(
      20,
      () => sent.push(a.send(message(sent.length, 4 + Math.floor(random() ** 3 * 12_000)), { maxAgeMs })),
      1200,
    );
    if (given.shrinks) time.at(600, () => Object.assign(forward, { maxDatagramSize: 700 }));
    time.run(120_000);

    const ids = received.map(idOf);
    expect(errors).toEqual([]);
    expect(received.every(isIntact)).toBe(true);
    expect(new Set(ids).size).toBe(ids.length);
    expect(new Set(told).size).toBe(sent.length);
    expect(told).toHaveLength(sent.length);
    expect(a.stats()).toMatchObject({ bytesInFlight: 0, queuedBytes: 0 });
    const delivered = sent.flatMap(({ fate }, id) => (fate === 'delivered' ? [id] : []));
    if (given.jitterMs === 0 && !given.shrinks) expect(ids.toSorted((x, y) => x - y)).toEqual(delivered);
    else expect(ids).toEqual(expect.arrayContaining(delivered));
    if (repair === 'reliable') expect(ids).toEqual(sent.map((_, id) => id));
    if (given.loss === 0 && given.jitterMs === 0) expect(controller.lost).toEqual([]);
  });
  fc.assert(property, effort(100));
});
