import { describe, expect, it } from 'vitest';
import { aimdPacketRate, correctForPackets, correctForTimeouts, tcpPacketRate } from './index.js';
import { expectWithin, exponential, seeded } from './testing/fluid.js';

describe('correctForPackets', () => {
  it.each([1, 2])('matches rounds of whole packets that lose half a window, at %d packets per ACK', (packetsPerAck) => {
    const random = seeded(1);
    let [window, rounds, fluidPackets, received] = [1, 0, 0, 0];
    for (let event = 0; event < 20_000; event++) {
      for (let left = Math.round(exponential(random, 10)); left > 0; left--, rounds++) {
        const midRound = window + 0.5 / packetsPerAck;
        fluidPackets += midRound;
        received += Math.floor(midRound);
        window += 1 / packetsPerAck;
      }
      received -= random() * window;
      window /= 2;
    }
    const corrected = correctForPackets({ packetsPerSecond: fluidPackets / rounds, rttMs: 1000, packetsPerAck });
    expectWithin(corrected, received / rounds, 0.02);
  });

  it('stops at 0', () => {
    expect(correctForPackets({ packetsPerSecond: 1, rttMs: 100 })).toBe(0);
  });
});

describe('correctForTimeouts', () => {
  // The rates at which the mean window of 3.2.2 is a whole number of packets, with one packet per ACK.
  it.each([4, 8, 20])('matches loss events that time out for want of three ACKs, at a window of %d', (window) => {
    const p = 1 / (1 + (3 * window * (window - 2)) / 8);
    const random = seeded(2);
    const beforeFirstLoss = () => Math.floor(Math.log(random()) / Math.log(1 - p));
    const [events, packetsPerSecond, timeoutSeconds] = [100_000, 10 * window, 0.4];
    let seconds = events / p / packetsPerSecond;
    for (let event = 0; event < events; event++) {
      // A loss takes the rest of its round. Each packet acknowledged before it sends one in the next round.
      const duplicateAcks = Math.min(beforeFirstLoss() % window, beforeFirstLoss());
      if (duplicateAcks >= 3) continue;
      let backOffs = 0;
      do seconds += timeoutSeconds * 2 ** Math.min(backOffs++, 6);
      while (random() < p);
    }
    expectWithin(
      correctForTimeouts({ packetsPerSecond, lossEventRate: p, timeoutMs: 400 }),
      events / p / seconds,
      0.02,
    );
  });

  it('gives 0 when every packet is lost', () => {
    expect(correctForTimeouts({ packetsPerSecond: 10, lossEventRate: 1, timeoutMs: 400 })).toBe(0);
  });
});

describe('tcpPacketRate', () => {
  it('applies both corrections, with a timeout of four round trips', () => {
    const path = { rttMs: 100, lossEventRate: 0.05, intervalVariance: 1 };
    const packetsPerSecond = aimdPacketRate(path) - 15;
    expect(tcpPacketRate(path)).toBeCloseTo(
      correctForTimeouts({ packetsPerSecond, lossEventRate: 0.05, timeoutMs: 400 }),
    );
  });

  it.each([1e-12, 1e-300, Number.MIN_VALUE])('closes on the fluid rate at a loss event rate of %d', (lossEventRate) => {
    expectWithin(tcpPacketRate({ rttMs: 100, lossEventRate }), aimdPacketRate({ rttMs: 100, lossEventRate }), 1e-5);
  });
});
