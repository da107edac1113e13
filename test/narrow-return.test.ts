import { simulate } from 'paceline/sim';
import { expect, test } from 'vitest';

test.each(['glide', 'tfwc'])('%s uses most of 10 Mbit/s with 100 kbit/s back', (controller) => {
  const { link } = simulate({
    duration: '20s',
    warmup: '10s',
    link: { bitrate: '10Mbps', delay: '25ms', reverse: { bitrate: '100kbps' } },
    flows: [{ controller }],
  });
  expect(link.utilization).toBeGreaterThan(0.8);
});
