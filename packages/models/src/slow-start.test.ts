import { describe, expect, it } from 'vitest';
import { bestAckFilterThreshold, overflowWindowPackets } from './index.js';
import { expectWithin, seeded } from './testing/fluid.js';

const TICKS_PER_RTT = 400;

/**
 * Fluid slow start through one first-in first-out queue, tick by tick, until `isDone`. The other flows keep a fixed
 * window. Theirs and then the new flow's first leave at the link's rate.
 */
function slowStart({ pathPackets, packetsPerAck, firstWindow, otherPackets = 0 }, isDone) {
  const perTick = pathPackets / TICKS_PER_RTT;
  const waiting: { packets: number; ownShare: number }[] = [];
  const served: { own: number; others: number }[] = [];
  const unsent = { own: firstWindow, others: otherPackets };
  const state = { window: firstWindow, queue: 0, peakQueue: 0 };

  for (let tick = 0; !isDone(state); tick++) {
    const acked = served[tick - TICKS_PER_RTT] ?? { own: 0, others: 0 };
    const firstOthers = Math.min(unsent.others, perTick);
    const firstOwn = Math.min(unsent.own, perTick - firstOthers);
    unsent.others -= firstOthers;
    unsent.own -= firstOwn;
    state.window += acked.own / packetsPerAck;
    const own = firstOwn + acked.own * (1 + 1 / packetsPerAck);
    const packets = own + firstOthers + acked.others;
    if (packets > 0) waiting.push({ packets, ownShare: own / packets });

    const leaving = { own: 0, others: 0 };
    for (let room = perTick; room > 0 && waiting.length > 0; ) {
      const head = waiting[0];
      const taken = Math.min(head.packets, room);
      leaving.own += taken * head.ownShare;
      leaving.others += taken * (1 - head.ownShare);
      room -= taken;
      head.packets -= taken;
      if (head.packets === 0) waiting.shift();
    }
    served.push(leaving);
    state.queue += packets - leaving.own - leaving.others;
    state.peakQueue = Math.max(state.peakQueue, state.queue);
  }
  return state;
}

describe('overflowWindowPackets', () => {
  it.each([
    { queuePackets: 20, packetsPerAck: 1 },
    { queuePackets: 20, packetsPerAck: 2 },
    { queuePackets: 70, packetsPerAck: 2 },
    { queuePackets: 150, packetsPerAck: 1 },
    { queuePackets: 20, packetsPerAck: 1, otherPackets: 40 },
    { queuePackets: 30, packetsPerAck: 1, otherPackets: 90 },
    { queuePackets: 50, packetsPerAck: 2, otherPackets: 120 },
  ])('is the least window at which fluid slow start overflows, at %o', (path) => {
    // Where the rounds fall depends on the first window, so take the worst of many.
    const random = seeded(1);
    const overflows = Array.from({ length: 60 }, () => {
      const run = { ...path, pathPackets: 100, firstWindow: 4 + 4 * random() };
      return slowStart(run, ({ queue }) => queue > path.queuePackets).window;
    });
    const model = overflowWindowPackets({ rttMs: 200, linkPacketsPerSecond: 500, ...path });
    expectWithin(model, Math.min(...overflows), 0.02);
  });

  it('is 0 when the others fill the path and the queue', () => {
    expect(overflowWindowPackets({ rttMs: 200, linkPacketsPerSecond: 500, queuePackets: 30, otherPackets: 500 })).toBe(
      0,
    );
  });
});

describe('bestAckFilterThreshold', () => {
  it.each([1, 2])(
    'is the queue that a fluid burst of ACKs builds as it fills the path, with d = %d',
    (packetsPerAck) => {
      // Counted in ACKs, the return path is the same queue. The last round is the one that sends a pathful.
      const pathPackets = 312.5 * 0.2;
      const run = { pathPackets, packetsPerAck, firstWindow: pathPackets / (1 + 1 / packetsPerAck) ** 4 };
      const { peakQueue } = slowStart(run, ({ window }) => window >= pathPackets);
      expectWithin(bestAckFilterThreshold({ rttMs: 200, acksPerSecond: 312.5, packetsPerAck }), peakQueue, 0.02);
    },
  );
});
