import fc from 'fast-check';
import { cubic, gcc, glide, imtcp, nada, reno, scream, tear, tfrc, tfwc } from 'paceline';
import { expect, test } from 'vitest';
import { effort } from '../packages/core/src/testing/fuzz.js';
import { greedy, pair } from '../packages/core/src/testing/pair.js';
import { decode } from '../packages/core/src/wire/decode.js';
import { encodeFeedback } from '../packages/core/src/wire/feedback.js';

const MAX_BITRATE = 1e6;
const DURATION_MS = 2500;

const controllers = {
  glide,
  gcc,
  scream,
  nada,
  tfwc,
  tfrc,
  reno,
  cubic,
  imtcp: () => imtcp({ requiredBitrate: 5e5 }),
  'tear by loss': () => tear({ signal: 'loss' }),
  'tear by delay': () => tear({ signal: 'delay' }),
};

/** Each rewrites a true report, and keeps to the packets that did arrive, so that the session goes on. */
const lies = {
  'everything arrived at once': (report) => ({ arrivals: report.arrivals.map((each) => ({ ...each, agoTicks: 0 })) }),
  'the path has no delay': (report) => ({
    arrivals: report.arrivals.map((each) => ({ ...each, agoTicks: each.agoTicks + 40 * 256 })),
  }),
  'it arrived before it left': (report) => ({ arrivals: report.arrivals.map((each) => ({ ...each, agoTicks: 1e8 })) }),
  'no times': () => ({ arrivals: [] }),
  'the clock stands still': () => ({ writtenAtTicks: 0 }),
  'the clock leaps': (report, figure) => ({ writtenAtTicks: report.writtenAtTicks + (figure % 2 ** 31) }),
  'the clock runs backwards': (report) => ({ writtenAtTicks: -report.writtenAtTicks }),
  'the half sees any rate': ({ receiverHalf: half }, figure) => ({
    receiverHalf: half && { ...half, values: half.values.map(() => figure) },
  }),
  'the half says nothing': ({ receiverHalf: half }) => ({ receiverHalf: half && { ...half, values: [] } }),
};

const phase = fc.record({
  lie: fc.constantFrom(...Object.keys(lies)),
  figure: fc.oneof(fc.constantFrom(0, -1, 1e-30, 3e38, -3e38), fc.integer()),
});

test.each(Object.keys(controllers))('no lie lifts %s past maxBitrate or spoils a figure', (name) => {
  const property = fc.property(fc.array(phase, { minLength: 5, maxLength: 10 }), (phases) => {
    const { time, a, backward, errors } = pair({
      controller: controllers[name](),
      peer: { controller: controllers[name]() },
      maxBitrate: MAX_BITRATE,
    });
    const send = backward.send.bind(backward);
    backward.send = (datagram) => {
      const report = decode(datagram);
      if (report.kind !== 'feedback' || time.now < 300) return send(datagram);
      const { lie, figure } = phases[Math.floor((time.now / (DURATION_MS + 1)) * phases.length)];
      return send(encodeFeedback({ ...report, ...lies[lie](report, figure) }, 1200));
    };
    greedy(a);
    time.every(50, () => {
      const { figures, messages, discarded, channels, ...rest } = a.stats();
      expect(Object.entries({ ...figures, ...rest }).filter(([, value]) => Number.isNaN(value))).toEqual([]);
      expect(a.targetBitrate).toBeLessThanOrEqual(MAX_BITRATE);
    });
    time.run(DURATION_MS);
    expect(errors).toEqual([]);
    // Headers, and the quarter of a second that a key frame may run ahead.
    expect(a.stats().bytesSent * 8).toBeLessThan(1.07 * MAX_BITRATE * (DURATION_MS / 1000 + 0.25));
  });
  fc.assert(property, effort(8));
});
