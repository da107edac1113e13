import { describe, expect, it } from 'vitest';
import { createRandom } from '../random.js';
import { markovEvents } from './markov-events.js';

/** Whether each packet is lost, from a clock that does not start at 0. */
function send(spec, packets: number, everyMs: number) {
  const loses = markovEvents(spec, createRandom(1));
  return Array.from({ length: packets }, (_, index) => loses(undefined, 1e12 + index * everyMs));
}

describe('markovEvents', () => {
  it.each([2, 10])('has the same events a second with a packet every %d ms', (everyMs) => {
    const spec = { step: '200ms', goodToBad: 0.2, badToGood: 0.6, lossWhenGood: '10%', lossWhenBad: 0.9 };
    const seconds = 2000;
    const events = send(spec, (1000 * seconds) / everyMs, everyMs).filter(Boolean).length;
    expect(events / seconds / (5 * (0.75 * 0.1 + 0.25 * 0.9))).toBeCloseTo(1, 1);
  });

  it('stays bad for 1 / badToGood steps', () => {
    const lost = send({ step: '10ms', spacing: 'even', goodToBad: 0.1, badToGood: 0.25 }, 100_000, 10);
    const bursts = lost.filter((isLost, index) => isLost && !lost[index - 1]).length;
    expect(lost.filter(Boolean).length / bursts / 4).toBeCloseTo(1, 1);
  });

  it('takes one packet for all the events of an idle spell', () => {
    const loses = markovEvents({ step: '10ms', spacing: 'even', goodToBad: 1, badToGood: 0 }, createRandom(1));
    expect([0, 1000, 1001, 1010].map((nowMs) => loses(undefined, nowMs))).toEqual([false, true, false, true]);
  });
});
