import { createNetwork } from '../link/network.js';
import { VirtualClock } from '../time/virtual-clock.js';

export { mean } from '@paceline/core';

/** Numbered packets through one direction of a link. At 8 Mbit/s the usual 1,000 bytes take 1 ms. */
export function wire(link, { direction = 'forward', ...options } = {}) {
  const clock = new VirtualClock();
  const network = createNetwork({ link, clock, ...options });
  const arrivals = [];
  const route = network.route(direction, (packet) => {
    const atMs = Math.round(clock.now() * 1000) / 1000;
    arrivals.push({ ...packet, atMs, delayMs: clock.now() - packet.sentAtMs });
  });
  let sent = 0;
  const self = {
    clock,
    network,
    arrivals,
    burst(count, bytes = 1000) {
      for (let left = count; left > 0; left--) route.send({ number: sent++, sentAtMs: clock.now() }, bytes);
      return self;
    },
    stream(count, gapMs, bytes = 1000) {
      for (let left = count; left > 0; left--) self.burst(1, bytes).wait(gapMs);
      return self;
    },
    wait(durationMs = 10_000) {
      clock.advance(durationMs);
      return self;
    },
    times: () => arrivals.map(({ atMs }) => atMs),
    delays: () => arrivals.map(({ delayMs }) => delayMs),
    numbers: () => arrivals.map(({ number }) => number),
    missing() {
      const arrived = new Set(self.numbers());
      return Array.from({ length: sent }, (_, number) => number).filter((number) => !arrived.has(number));
    },
  };
  return self;
}
