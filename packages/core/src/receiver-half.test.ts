import { expect, test } from 'vitest';
import { fixed, greedy, lossy, pair, seededRandom } from './testing/pair.js';

/** Reports how many packets it has seen, how many gaps, the RTT and its setting. */
const counter = {
  name: 'counter',
  create({ settings }) {
    if (settings[0] < 0) throw new RangeError('negative');
    const seen = { packets: 0, gaps: 0, rttMs: 0, next: undefined };
    return {
      onPacket({ sequence, rttMs }) {
        Object.assign(seen, {
          packets: seen.packets + 1,
          gaps: seen.gaps + (sequence > seen.next),
          rttMs,
          next: sequence + 1,
        });
      },
      report: () => [seen.packets, seen.gaps, seen.rttMs, settings[0]],
    };
  },
};

function counting(setting) {
  const reports = [];
  const factory = fixed({ pacingBitrate: 5e6, onReport: (values) => reports.push(values) });
  return Object.assign(factory, { reports, receiver: { half: counter, settings: [setting] } });
}

function run(peer, prepare = () => {}) {
  const call = pair({ controller: counting(7), peer });
  prepare(call);
  greedy(call.a);
  call.time.run(4000);
  return call;
}

test.each([
  ['peer', { receiverHalves: [counter] }],
  ['peer', { controller: counting(1) }],
  ['local', {}],
  ['local', { receiverHalves: [{ ...counter, name: 'other' }] }],
  ['local', { receiverHalves: [{ name: 'counter', create: () => counter.create({ settings: [-1] }) }] }],
])('it runs at the %s end given %o, and reports alike once per RTT', (placement, peer) => {
  const { a, controller, errors } = run(peer);
  const [packets, gaps, rttMs, setting] = controller.reports.at(-1);
  expect([a.stats().receiverHalf, errors, gaps, setting]).toEqual([placement, [], 0, 7]);
  expect(packets / a.stats().packetsSent).toBeGreaterThan(0.95);
  expect(Math.abs(rttMs - 40)).toBeLessThanOrEqual(2);
  expect(controller.reports.length).toBeGreaterThan(90);
  expect(controller.reports.length).toBeLessThan(110);
});

test('at the peer it takes a tenth of the return bytes, and every fate is still known', () => {
  const lose = ({ forward }) => Object.assign(forward, { route: lossy(0.02, seededRandom(2)) });
  const [remote, local] = [run({ receiverHalves: [counter] }, lose), run({}, lose)];
  expect(remote.b.stats().feedbackBytesSent).toBeLessThan(local.b.stats().feedbackBytesSent / 10);
  expect(remote.a.stats().messages.lost).toBeGreaterThan(20);
  expect(remote.received.length - remote.a.stats().messages.delivered).toBeLessThan(40);
});

test('an offer that is lost is made again', () => {
  const { a } = run({ receiverHalves: [counter] }, ({ forward, time }) => {
    forward.route = (datagram) => (datagram[0] === 0x14 && time.now < 300 ? [] : [20]);
  });
  expect(a.stats().receiverHalf).toBe('peer');
});

test('after a swap the new controller hears only its own half, and one with none gets ordinary feedback', () => {
  const { time, a } = run({ receiverHalves: [counter] });
  const second = counting(8);
  a.setController(second);
  time.run(1000);
  expect(new Set(second.reports.map((values) => values[3]))).toEqual(new Set([8]));
  expect(a.stats().receiverHalf).toBe('peer');
  const plain = fixed({ pacingBitrate: 5e6 });
  a.setController(plain);
  time.run(1000);
  expect(plain.feedbacks).toBeGreaterThan(400);
  expect(plain.acked.slice(50).every(({ timed }) => timed)).toBe(true);
});

test.each([
  ['is answered', () => true, 1],
  ['is never answered', (datagram) => datagram[0] !== 0x14, 8],
])('an offer that %s is repeated no more than it must be', (_name, passes, count) => {
  const { forward } = run({}, ({ backward }) => {
    backward.route = (datagram) => (passes(datagram) ? [20] : []);
  });
  const timesMs = forward.sent.filter(({ datagram }) => datagram[0] === 0x14).map(({ atMs }) => atMs);
  expect(timesMs).toHaveLength(count);
  expect(timesMs.at(-1) - timesMs[0]).toBeGreaterThanOrEqual(100 * (count - 1));
});
