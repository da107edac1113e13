import { imtcp, tear } from 'paceline';
import { builtInControllers, simulate } from 'paceline/sim';
import { describe, expect, test } from 'vitest';

const LINK_BITRATE = 2e6;
const STEP_MS = 20;
const SWAP_MS = 4000;
const WATCH_MS = 1000;

const controllers = {
  ...Object.fromEntries(Object.keys(builtInControllers).map((name) => [name, name])),
  imtcp: imtcp({ requiredBitrate: LINK_BITRATE / 2 }),
  'tear on delay': tear({ signal: 'delay' }),
};
const names = Object.keys(controllers);

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

/** The mean over every span of this length that lies after the swap. */
function spans(series, spanMs) {
  const after = series.slice(SWAP_MS / STEP_MS);
  const steps = spanMs / STEP_MS;
  return after.slice(steps - 1).map((_, index) => mean(after.slice(index, index + steps)));
}

describe.each(['greedy', 'video'])('with a %s source', (source) => {
  test.each(names)('%s hands over to every other without a stall or a burst', (from) => {
    for (const to of names.filter((name) => name !== from)) {
      const { series } = simulate({
        duration: `${SWAP_MS + WATCH_MS}ms`,
        series: `${STEP_MS}ms`,
        link: { bitrate: `${LINK_BITRATE}bps`, delay: '20ms', queue: { time: '100ms' } },
        flows: [
          {
            controller: controllers[from],
            source,
            startBitrate: '1Mbps',
            swaps: [{ at: `${SWAP_MS}ms`, controller: controllers[to] }],
          },
        ],
      }).flows[0];
      const before = mean(series.throughputBitrate.slice((SWAP_MS - 500) / STEP_MS, SWAP_MS / STEP_MS));
      expect(before).toBeGreaterThan(LINK_BITRATE / 2);
      // A controller that is sensitive to delay may halve, to drain the queue that it was left.
      expect.soft(Math.min(...spans(series.throughputBitrate, 200)), `stall, to ${to}`).toBeGreaterThan(before / 3);
      // Twice the link's rate for 100 ms would just fill its queue. In 20 ms, a large frame may leave whole.
      expect.soft(Math.max(...spans(series.sendBitrate, 100)), `burst, to ${to}`).toBeLessThan(2 * LINK_BITRATE);
      expect.soft(Math.max(...spans(series.sendBitrate, 20)), `spike, to ${to}`).toBeLessThan(3.5 * LINK_BITRATE);
    }
  });
});
