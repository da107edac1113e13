import { glide } from 'paceline';
import { builtInScenarios, simulate } from 'paceline/sim';
import { describe, expect, test } from 'vitest';
import { between, call, EVEN_VIDEO, LINK_BITRATE, mean, video } from './support/glide-call.js';

const field = (name) => simulate(builtInScenarios[`field-${name}`]).flows[0]!;

describe('the field scenarios', () => {
  test.each([
    ['rough-uplink', 0.6e6, 0.85],
    ['rough-downlink', 3e6, 0.95],
    ['fixed-layers', 4.8e6, 0.99],
    ['unmute', 0.8e6, 0.96],
    ['loss-spells', 2.9e6, 0.93],
    ['busy-sender', 5.5e6, 0.98],
    ['rounded-clock', 4.2e6, 0.98],
    ['costly-reconfigure', 3.8e6, 0.99],
    ['game-step', 42e6, 0.85],
  ])('%s has at least %d bit/s on time, and %f of its frames', (name, leastBitrate, leastShare) => {
    const { frames } = field(name);
    expect(frames!.onTimeBitrate).toBeGreaterThan(leastBitrate);
    expect(frames!.onTimeShare).toBeGreaterThan(leastShare);
  });

  test('a slide after a long stillness is shown within 300 ms', () => {
    expect(field('still-screen').video!.keyFrameDelayMs.p95).toBeLessThan(300);
  });

  test('an encoder that pays for each setting is left alone on a steady link', () => {
    expect(field('costly-reconfigure').video!.encoderChanges).toBeLessThanOrEqual(3);
  });

  test('voice gets through beside video on a narrow link', () => {
    expect(field('narrow-voice').audioFrames!.onTimeShare).toBeGreaterThan(0.97);
  });
});

describe('while the source is thin', () => {
  /** The padding of each second, with a source of 100 kbit/s. */
  function paddingBytes(link, more = {}) {
    const totals = [];
    const flows = [video({ minBitrate: '30kbps', source: { ...EVEN_VIDEO, demand: '100kbps' }, ...more })];
    const onSession = (session, { end }) => {
      const sample = () => totals.push(session.stats().paddingBytesSent) && session.clock.setTimer(1000, sample);
      if (end === 'sender') sample();
    };
    simulate({ duration: '150s', link: { delay: '20ms', ...link }, flows }, { onSession });
    return totals;
  }

  test.each([
    ['1 Mbit/s', { bitrate: '1Mbps' }],
    ['80 Mbit/s', { bitrate: '80Mbps' }],
    ['20 Mbit/s with jitter', { bitrate: '20Mbps', jitter: '30ms' }],
  ])('probes on %s cost at most 20 kbit/s over any minute', (_, link) => {
    const totals = paddingBytes(link);
    const bitrates = totals.slice(60).map((total, second) => (8 * (total - totals[second])) / 60);
    expect(Math.min(...bitrates)).toBeGreaterThan(0);
    expect(Math.max(...bitrates)).toBeLessThanOrEqual(20e3);
  });

  test('probes stop once maxBitrate has been shown', () => {
    const totals = paddingBytes({ bitrate: '20Mbps' }, { maxBitrate: '3Mbps' });
    expect(totals.at(-1)).toBe(totals[10]);
  });

  test('the target follows a link that narrows and widens, at the cost of no frame', () => {
    const changes = [
      { at: '30s', bitrate: '800kbps' },
      { at: '60s', bitrate: '5Mbps' },
    ];
    const flows = [video({ minBitrate: '30kbps', source: { ...EVEN_VIDEO, demand: '100kbps' } })];
    const { series, frames } = call({ seconds: 90, link: { changes }, flows });
    expect(mean(series.targetBitrate, 10, 30)).toBeGreaterThan(0.6 * LINK_BITRATE);
    expect(Math.max(...between(series.targetBitrate, 38, 60))).toBeLessThan(1.2e6);
    expect(mean(series.targetBitrate, 80, 90)).toBeGreaterThan(0.6 * LINK_BITRATE);
    expect(frames.onTimeShare).toBe(1);
  });
});

test('after its own thread stalls for seconds, the flow has half of the link within three', () => {
  const senderHost = { busy: ['6s', '9s'].map((at) => ({ at, duration: '2500ms' })) };
  const { series } = call({ seconds: 17, flows: [video({ minBitrate: '30kbps', source: 'call', senderHost })] });
  expect(mean(series.throughputBitrate, 14.5, 17)).toBeGreaterThan(0.5 * LINK_BITRATE);
});

test.each([
  ['a noisy encoder', {}, 'video'],
  ['a link that stalls', { handovers: [{ at: '2s', duration: '150ms', every: '1s' }] }, EVEN_VIDEO],
] as const)('with %s, more headroom trades rate for delay', (_, link, source) => {
  const [less, more] = [0.5, 3].map(
    (headroom) => call({ seconds: 20, link, flows: [video({ controller: glide({ headroom }), source })] }).frames,
  );
  expect(more.onTimeBitrate).toBeLessThan(0.95 * less.onTimeBitrate);
  expect(more.delayMs.p50).toBeLessThan(0.95 * less.delayMs.p50);
});
