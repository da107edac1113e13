import { describe, expect, it } from 'vitest';
import { simulate } from '../../simulate.js';
import { Packet, Route } from '../packet.js';
import { createQueue } from './index.js';

/** A queue before a link that sends an ACK each millisecond. Packets are named by flow and number; "x" is not TCP. */
function bench(spec) {
  const dropped: string[] = [];
  const queue = createQueue(spec, { bitrate: 320_000, random: Math.random, drop: (p) => dropped.push(p.payload) });
  const routes = {};
  let nowMs = 0;
  const put = (names: string) => {
    for (const name of names.split(' ')) {
      routes[name[0]] ??= Object.assign(new Route([]), { carriesAcks: name[0] !== 'x' });
      queue.enqueue(new Packet(routes[name[0]], name, 40), nowMs);
    }
  };
  return {
    put,
    /** Sends each of these flows' packets in turn, `everyMs` apart, with none left waiting. */
    run(flows: string, durationMs: number, everyMs = 1) {
      for (let sent = 0; sent < durationMs / everyMs; sent++, nowMs += everyMs) {
        put(flows[sent % flows.length]);
        queue.dequeue(nowMs);
      }
    },
    drain() {
      const sent: string[] = [];
      for (let packet = queue.dequeue(nowMs); packet; packet = queue.dequeue(++nowMs)) sent.push(packet.payload);
      expect(queue.bytes).toBe(0);
      return { sent: sent.join(' '), dropped: dropped.splice(0).join(' ') };
    },
  };
}

describe('the static ACK filter', () => {
  it.each([
    ['keeps one ACK a flow, in the place of the first', {}, 'a1 b1 a2 a3 b2', 'a3 b2', 'a1 a2 b1'],
    ['replaces the newest at its threshold', { threshold: 3 }, 'a1 a2 a3 b1 a4 a5', 'a1 a2 a5 b1', 'a3 a4'],
    ['erases nothing but ACKs', {}, 'x1 a1 x2 a2 x3', 'x1 a2 x2 x3', 'a1'],
    ['drops the tail when full, yet still filters', { packets: 2 }, 'a1 b1 c1 a2', 'a2 b1', 'c1 a1'],
  ])('%s', (_, spec, arrivals, sent, dropped) => {
    const { put, drain } = bench({ type: 'ack-filter', ...spec });
    put(arrivals);
    expect(drain()).toEqual({ sent, dropped });
  });
});

describe('the delayed ACK filter', () => {
  const delayed = (spec = {}) => bench({ type: 'delayed-ack-filter', window: '100ms', ...spec });

  // The estimate reaches 90% of a full link's rate after ln 10 windows.
  it.each([
    [220, 1, 'a1 a2 a3'],
    [240, 1, 'a3'],
    [5000, 1.2, 'a1 a2 a3'],
  ])('after %d ms with an ACK every %d ms, sends %s of a burst', (durationMs, everyMs, sent) => {
    const { run, put, drain } = delayed();
    run('a', durationMs, everyMs);
    put('a1 a2 a3');
    expect(drain().sent).toBe(sent);
  });

  it('stops filtering when the link has room again', () => {
    const { run, put, drain } = delayed();
    run('a', 1000);
    run('a', 100, 2);
    put('a1 a2');
    expect(drain().sent).toBe('a1 a2');
  });

  it.each([
    ['filters only the flow above its share, and serves in turn', {}, 'b1 a2 b2 b3'],
    ['can serve in order of arrival', { roundRobin: false }, 'b1 b2 b3 a2'],
    ['filters every flow when it measures them as one', { perFlow: false }, 'b3 a2'],
  ])('%s', (_, spec, sent) => {
    const { run, put, drain } = delayed(spec);
    run('aaab', 1000);
    put('b1 b2 b3 a1 a2');
    expect(drain().sent).toBe(sent);
  });

  it('gives a flow the whole link once the other has gone', () => {
    const { run, put, drain } = delayed();
    run('ab', 1000);
    run('a', 1500, 1.5);
    put('a1 a2');
    expect(drain().sent).toBe('a1 a2');
  });

  it('never erases what is not an ACK', () => {
    const { run, put, drain } = delayed();
    run('x', 1000);
    put('x1 x2');
    expect(drain().sent).toBe('x1 x2');
  });

  it.each([
    ['the oldest ACK of the fastest flow', {}, 10, 'a1'],
    [
      'the oldest ACK of the longest line, while it measures flows as one and does not filter',
      { perFlow: false },
      10,
      'b1',
    ],
    ['the tail, while it measures flows as one and filters', { perFlow: false, packets: 2 }, 1, 'b1 c1'],
  ])('when full, drops %s', (_, spec, everyMs, dropped) => {
    const { run, put, drain } = delayed({ packets: 3, ...spec });
    run('aaab', 1000, everyMs);
    put('b1 b2 a1 c1');
    expect(drain().dropped).toBe(dropped);
  });
});

describe('a short transfer beside a long one, with 10 Mbit/s forward and 100 kbit/s back', () => {
  function run(queue) {
    const { link, flows } = simulate({
      duration: '14s',
      warmup: '6s',
      link: { bitrate: '10Mbps', delay: '100ms', reverse: { bitrate: '100kbps', queue: { packets: 1000, ...queue } } },
      flows: [
        { tcp: 'sack', packetBytes: 1000, maxWindowPackets: 250 },
        { tcp: 'sack', packetBytes: 1000, start: '6s', size: '500kB' },
      ],
    });
    return { utilization: link.utilization, transferMs: flows[1].transfers.durationMs.mean };
  }

  it('ends soonest under delayed filtering of each flow, and last with no filter (8.3.1)', () => {
    const [none, classic, delayed] = [{}, { type: 'ack-filter' }, { type: 'delayed-ack-filter' }].map(run);
    expect(classic.transferMs).toBeLessThan(0.7 * none.transferMs);
    expect(delayed.transferMs).toBeLessThan(0.7 * classic.transferMs);
    expect(none.utilization).toBeLessThan(0.3);
    expect(delayed.utilization).toBeGreaterThan(0.9);
  });
});
