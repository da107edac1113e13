// What a controller does to the network and to others on it.
import type { LinkSpec } from '../input/link-spec.js';
import { type Bench, LINK_BITRATE } from './bench.js';
import { allOf, type Check, SETTLED_S, type Verdict } from './verdict.js';

/** A source that ignores the target and one that follows it meet different parts of a controller. */
const SOURCES = ['greedy', 'video'] as const;
/** TCP loses under 1% on the kit's link. */
const MOST_LOSS = 0.05;
/** A queue this short gives no warning by delay, and a controller that bears random loss needs more of it to be sure. */
const SHORT_QUEUE_PACKETS = 3;
const MOST_SHORT_QUEUE_LOSS = 0.15;
/** An even share is a half. */
const LEAST_TCP_SHARE = 0.15;

const percent = (share: number): string => `${Math.round(1000 * share) / 10}%`;

function losesAtMost(bench: Bench, mostLoss: number, where: string, link?: LinkSpec): Verdict {
  const losses = SOURCES.map((source) => {
    const mean = bench.run({
      name: `with a ${source} source ${where}`,
      seconds: SETTLED_S + 15,
      link,
      flow: { source },
    });
    const [sent, arrived] = [mean('sendBitrate', 15, SETTLED_S + 15), mean('throughputBitrate', 15, SETTLED_S + 15)];
    return sent > arrived ? 1 - arrived / sent : 0;
  });
  const worst = Math.max(...losses);
  return {
    passed: worst <= mostLoss,
    detail: `it kept losing ${percent(worst)} of what it sent ${where}; at most ${percent(mostLoss)} is allowed`,
  };
}

export const loss: Check = (bench) =>
  allOf(
    losesAtMost(bench, MOST_LOSS, 'on a clean link'),
    losesAtMost(bench, MOST_SHORT_QUEUE_LOSS, `into a queue of ${SHORT_QUEUE_PACKETS} packets`, {
      queue: { packets: SHORT_QUEUE_PACKETS },
    }),
  );

/**
 * TCP joins a flow that has the link already. Its jitter keeps the two from locking into one phase, and the queue
 * counts packets, since one that counts bytes shuts out whichever flow has the larger packets.
 */
export const fairness: Check = (bench) => {
  const rival = { tcp: 'sack', start: '10s', sendJitter: '5ms' } as const;
  const link = { queue: { packets: 20 } };
  const shares = SOURCES.map((source) => {
    // Room to take the whole link. Some designs, such as NADA, claim a share in proportion to this limit.
    const flow = { source, maxBitrate: `${2 * LINK_BITRATE}bps` };
    const mean = bench.run({ name: `with a ${source} source beside TCP`, seconds: 50, link, flow, rival });
    return mean('throughputBitrate', SETTLED_S, 50, 'rival') / LINK_BITRATE;
  });
  const least = Math.min(...shares);
  return {
    passed: least >= LEAST_TCP_SHARE,
    detail: `it left a TCP flow ${percent(least)} of the link; at least ${percent(LEAST_TCP_SHARE)} is required`,
  };
};
