import { expect, test } from 'vitest';
import { stage } from './support/broadcast.js';

const VIEWERS = 50;
const SECONDS = 70;
const WARM_UP_SECONDS = 10;
/** The encodings of `simulcast: true`. */
const LAYERS = [
  { height: 180, bitrate: 150e3 },
  { height: 360, bitrate: 600e3 },
  { height: 720, bitrate: 2e6 },
];
/** Headers, repair and an empty queue take the rest of a link. */
const USABLE_SHARE = 0.75;

/** From 200 kbit/s to 20 Mbit/s in equal ratios. One in four is lossy, and one in five falls to a third for 20 s. */
function linkOf(index) {
  const bitrate = 200e3 * 100 ** (index / (VIEWERS - 1));
  const loss = index % 4 === 3 ? [0.01, 0.03, 0.05][index % 3] : 0;
  const steps = index % 5 === 4 && bitrate >= 600e3;
  const [downSeconds, upSeconds] = [15 + index / 5, 35 + index / 5];
  const bps = (value) => `${Math.round(value)}bps`;
  const changes = [
    { at: `${downSeconds}s`, bitrate: bps(bitrate / 3) },
    { at: `${upSeconds}s`, bitrate: bps(bitrate) },
  ];
  return {
    spec: { bitrate: bps(bitrate), delay: `${10 + ((index * 7) % 40)}ms`, loss, ...(steps && { changes }) },
    bitrateAt: (seconds) =>
      (1 - loss) * (steps && seconds > downSeconds && seconds <= upSeconds ? bitrate / 3 : bitrate),
  };
}

test('50 viewers are frozen for under 2% of the time, and each is on its best layer for 85%', () => {
  const call = stage({ seed: Number(process.env.FUZZ_SEED ?? 1), send: { simulcast: true } });
  const audience = Array.from({ length: VIEWERS }, (_, index) => {
    const { spec, bitrateAt } = linkOf(index);
    return { spec, bitrateAt, bestSeconds: 0, ...call.join(spec) };
  });
  call.film(1000 * WARM_UP_SECONDS);
  for (let seconds = WARM_UP_SECONDS + 1; seconds <= SECONDS; seconds++) {
    call.film(1000);
    for (const viewer of audience) {
      const best = LAYERS.findLast(({ bitrate }) => bitrate <= USABLE_SHARE * viewer.bitrateAt(seconds)) ?? LAYERS[0];
      // Judged by what is on screen. A dropped temporal layer would halve the frame rate.
      const { height, fps } = call.recent(viewer, 1000);
      if (height >= best.height && fps >= 24) viewer.bestSeconds++;
    }
  }
  const measuredSeconds = SECONDS - WARM_UP_SECONDS;
  const results = audience.map((viewer) => ({
    link: viewer.spec,
    bestShare: viewer.bestSeconds / measuredSeconds,
    frozenShare: call.recent(viewer, 1000 * measuredSeconds).frozenShare,
  }));
  expect(results.filter(({ frozenShare }) => frozenShare >= 0.02)).toEqual([]);
  expect(results.filter(({ bestShare }) => bestShare < 0.85)).toEqual([]);
  expect(call.errors).toEqual([]);
}, 240_000);
