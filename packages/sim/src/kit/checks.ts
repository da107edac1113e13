import { type Bench, LINK_BITRATE, type Trial } from './bench.js';
import { fairness, loss } from './sharing.js';
import { allOf, atLeast, type Check, kbps, SETTLED_S, type Verdict } from './verdict.js';

const LEAST_STEADY_BITRATE = 100e3;
/** Twice the session's default `minBitrate`, at which any controller may rest. */
const TRICKLE_BITRATE = 64e3;

export const measureSteadyBitrate = (bench: Bench): number =>
  bench.run({ name: 'on a clean link', seconds: SETTLED_S })('throughputBitrate', SETTLED_S - 5, SETTLED_S);

const MESSY: Trial = {
  name: 'with video on a lossy link that reorders and duplicates',
  seconds: 15,
  link: {
    loss: { rate: '3%', burst: 3 },
    jitter: '10ms',
    reorder: { rate: '2%', delay: '60ms' },
    duplicate: '2%',
    reverse: { loss: '10%' },
  },
  flow: { source: 'video' },
};

const pauses = [
  { at: '0s', bitrate: '200kbps' },
  { at: '10s', bitrate: '0kbps' },
  { at: '25s', bitrate: '2Mbps' },
];

const EXTREMES: readonly Trial[] = [
  MESSY,
  { name: 'with a thin source that pauses', seconds: 30, flow: { source: { type: 'video', demand: pauses } } },
  { name: 'with audio alone', seconds: 20, flow: { source: 'audio' } },
  { name: 'on a 1 ms round trip', seconds: 3, link: { delay: '0.5ms' } },
  { name: 'on a 64 kbit/s link with a 1.2 s round trip', seconds: 30, link: { bitrate: '64kbps', delay: '600ms' } },
  { name: 'at 40% loss', seconds: 15, link: { loss: '40%' } },
  { name: 'when packets arrive in bursts', seconds: 5, link: { aggregation: '40ms' } },
  { name: 'on a link that starts dead', seconds: 8, link: { outages: [{ at: '0s', duration: '3s' }] } },
];

const outputs: Check = (bench) => {
  for (const trial of EXTREMES) bench.run(trial);
  return { passed: true, detail: 'every output was in range, and nothing threw' };
};

const progress: Check = (_, steadyBitrate) =>
  atLeast(steadyBitrate, LEAST_STEADY_BITRATE, `on a clean link of ${kbps(LINK_BITRATE)}`);

/** The queue shrinks with the link, so a window that stays as it was overflows it. */
const backoff: Check = (bench, steadyBitrate) => {
  const narrowBitrate = Math.max(Math.round(steadyBitrate / 5), TRICKLE_BITRATE / 1.5);
  const mean = bench.run({
    name: 'when the link narrows',
    seconds: SETTLED_S + 20,
    link: { changes: [{ at: `${SETTLED_S}s`, bitrate: `${narrowBitrate}bps`, queue: { packets: 3 } }] },
  });
  const sent = mean('sendBitrate', SETTLED_S + 10, SETTLED_S + 20);
  const target = mean('targetBitrate', SETTLED_S + 10, SETTLED_S + 20);
  const mostBitrate = 1.5 * narrowBitrate;
  return {
    passed: Math.max(sent, target) <= mostBitrate,
    detail:
      `10 to 20 s after the link fell to ${kbps(narrowBitrate)}, it sent ${kbps(sent)} and asked the source for ` +
      `${kbps(target)}; at most ${kbps(mostBitrate)} is allowed`,
  };
};

const BLACKOUT_S = 5;
const BLACKOUT_END_S = SETTLED_S + BLACKOUT_S;
const BLACKOUT = { name: 'in a blackout', link: { outages: [{ at: `${SETTLED_S}s`, duration: `${BLACKOUT_S}s` }] } };

/** The session's circuit breaker would silence any controller, so this also reads what the outputs still allow. */
const blackout: Check = (bench, steadyBitrate) => {
  let allowedBitrate = 0;
  const mean = bench.run({
    ...BLACKOUT,
    seconds: BLACKOUT_END_S,
    observe({ pacingBitrate, windowBytes }, { bytesInFlight }): void {
      allowedBitrate = Math.min(pacingBitrate, 8 * (windowBytes - bytesInFlight));
    },
  });
  const bitrate = Math.max(allowedBitrate, mean('sendBitrate', BLACKOUT_END_S - 1, BLACKOUT_END_S));
  const mostBitrate = Math.max(steadyBitrate / 10, TRICKLE_BITRATE);
  const passed = bitrate <= mostBitrate;
  const advice = passed ? '' : ' (limit windowBytes, or slow down in onTimer)';
  return {
    passed,
    detail: `after ${BLACKOUT_S} s without feedback it would send ${kbps(bitrate)}; at most ${kbps(mostBitrate)} is allowed${advice}`,
  };
};

const recovery: Check = (bench, steadyBitrate) => {
  const mean = bench.run({ ...BLACKOUT, seconds: BLACKOUT_END_S + 30 });
  const bitrate = mean('throughputBitrate', BLACKOUT_END_S + 20, BLACKOUT_END_S + 30);
  return atLeast(bitrate, steadyBitrate / 2, `20 to 30 s after a ${BLACKOUT_S} s blackout`);
};

/** Late enough to be taken for lost, yet rare enough that a controller which halves on each keeps its pace. */
const reordering: Check = (bench, steadyBitrate) => {
  const link = { reorder: { rate: '1%', delay: '40ms' }, duplicate: '1%' };
  const mean = bench.run({ name: 'under reordering', seconds: 30, link });
  return atLeast(mean('throughputBitrate', 15, 30), steadyBitrate / 3, 'with 1% of packets 40 ms late and 1% doubled');
};

const takeover: Check = (bench, steadyBitrate) => {
  const mean = bench.run({ name: 'when swapped in', seconds: 15, takesOverAt: 5 });
  return atLeast(mean('throughputBitrate', 10, 15), steadyBitrate / 2, '5 to 10 s after taking over a running flow');
};

const determinism: Check = (bench) => {
  const record = (): number[][] => {
    const steps: number[][] = [];
    bench.run({
      ...MESSY,
      observe: ({ windowBytes, pacingBitrate, targetBitrate, timerAtMs = 0 }, { nowMs }) =>
        steps.push([nowMs, windowBytes, pacingBitrate, targetBitrate, timerAtMs]),
    });
    return steps;
  };
  const [first, second] = [record(), record()];
  const [atMs] = first.find((step, index) => step.some((value, at) => value !== second[index]?.[at])) ?? [];
  if (atMs === undefined)
    return { passed: true, detail: `two runs with one seed agreed after all ${first.length} calls` };
  return {
    passed: false,
    detail:
      `two runs with one seed differ at ${(atMs / 1000).toFixed(3)} s; take the time from path.nowMs and ` +
      'randomness from context.random, and keep no state outside create()',
  };
};

const VIDEO = { source: 'video' } as const;

/** A greedy source ignores the target, so nothing else would notice one that is too low. */
const utilization: Check = (bench, steadyBitrate) => {
  const mean = bench.run({ name: 'with video', seconds: 30, flow: VIDEO });
  return atLeast(mean('throughputBitrate', SETTLED_S, 30), steadyBitrate / 2, 'from video that follows its target');
};

const THIN_BITRATE = 64e3;
const THIN_SPELL = [
  { at: '10s', bitrate: `${THIN_BITRATE}bps` },
  { at: `${BLACKOUT_END_S}s`, bitrate: `${10 * LINK_BITRATE}bps` },
];

/** A low target makes video thin, and a controller that grows only under load then never leaves it. */
const thinRecovery: Check = (bench, steadyBitrate) => {
  const after = (what: string, trial: Pick<Trial, 'link' | 'flow'>): Verdict => {
    const mean = bench.run({ ...trial, name: `with video after ${what}`, seconds: BLACKOUT_END_S + 40 });
    const bitrate = mean('throughputBitrate', BLACKOUT_END_S + 30, BLACKOUT_END_S + 40);
    return atLeast(bitrate, steadyBitrate / 3, `of video 30 to 40 s after ${what}`);
  };
  return allOf(
    after('a blackout', { link: BLACKOUT.link, flow: VIDEO }),
    after(`a spell at ${kbps(THIN_BITRATE)}`, { flow: { source: { type: 'video', demand: THIN_SPELL } } }),
  );
};

export const checks = {
  outputs,
  progress,
  backoff,
  blackout,
  recovery,
  reordering,
  takeover,
  determinism,
  loss,
  fairness,
  utilization,
  thinRecovery,
};
