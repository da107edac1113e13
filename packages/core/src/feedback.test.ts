import { describe, expect, test } from 'vitest';
import { fixed, greedy, idOf, lossy, message, pair, seededRandom } from './testing/pair.js';
import { decode } from './wire/decode.js';

const sequences = (packets) => packets.map(({ sequence }) => sequence);
const isData = (datagram) => datagram.length > 8;

/** Sends numbered one-packet messages, and drops the data packets that `drops` picks. */
function stream({ count, periodMs = 2, drops = () => false, ...options }) {
  const call = pair(options);
  const dropped = [];
  let sequence = -1;
  call.forward.route = (datagram) => {
    if (!isData(datagram) || !drops(++sequence)) return [20];
    dropped.push(sequence);
    return [];
  };
  let id = 0;
  call.time.every(periodMs, () => id < count && call.a.send(message(id++, 500)), count * periodMs);
  return { ...call, dropped };
}

describe.each([0, 10, 40])('with feedback every %d ms', (feedbackIntervalMs) => {
  test('the RTT is net of the wait, arrival times are exact, and reports come that often', () => {
    const { time, a, controller, backward } = stream({ count: 500, controller: fixed({ feedbackIntervalMs }) });
    time.run(1200);
    expect(a.stats().rttMs).toBeCloseTo(40, 1);
    const transits = controller.acked.map(({ arrivedAtMs, sentAtMs }) => arrivedAtMs - sentAtMs);
    expect(Math.max(...transits) - Math.min(...transits)).toBeLessThan(0.01);
    expect(sequences(controller.acked)).toEqual(sequences(controller.sent));
    expect(backward.sent.length / (1000 / (feedbackIntervalMs + 2))).toBeCloseTo(1.1, 0);
    expect(a.stats().timeouts).toBe(0);
  });

  test('exactly the dropped packets are lost, though half of the feedback is too', () => {
    const random = seededRandom(3);
    const call = stream({ count: 2000, drops: () => random() < 0.1, controller: fixed({ feedbackIntervalMs }) });
    call.backward.route = lossy(0.5, random);
    call.time.run(20_000);
    expect(sequences(call.controller.lost).sort((x, y) => x - y)).toEqual(call.dropped);
    expect(call.controller.acked).toHaveLength(2000 - call.dropped.length);
    expect(call.controller.acked.some(({ timed }) => !timed)).toBe(true);
  });
});

test('acks of acks keep reports small on a lossy link', () => {
  const { time, backward } = stream({ count: 5000, drops: (sequence) => sequence % 10 === 0 });
  time.run(11_000);
  expect(Math.max(...backward.sent.map(({ datagram }) => datagram.length))).toBeLessThan(28);
});

test('a second without feedback, with hundreds of gaps in it, is caught up on truly', () => {
  const call = stream({ count: 3000, periodMs: 1, drops: (sequence) => sequence % 3 === 0 });
  call.backward.route = () => (call.time.now > 500 && call.time.now < 1500 ? [] : [20]);
  call.time.run(4000);
  expect(sequences(call.controller.lost).sort((x, y) => x - y)).toEqual(call.dropped);
  expect(call.a.stats().bytesInFlight).toBe(0);
});

test('a burst of loss across two reports is counted once for each packet', () => {
  const controller = fixed({ feedbackIntervalMs: 20 });
  const { time, dropped } = stream({ count: 100, controller, drops: (sequence) => sequence >= 35 && sequence < 60 });
  time.run(1000);
  expect(sequences(controller.lost)).toEqual(dropped);
  expect(controller.acked).toHaveLength(75);
});

test('a loss is declared once three later packets are acked', () => {
  const { time, controller } = stream({ count: 20, periodMs: 1, drops: (sequence) => sequence === 5 });
  time.run(47.5);
  expect(controller.lost).toEqual([]);
  time.run(1);
  expect(sequences(controller.lost)).toEqual([5]);
});

test('with fewer behind it, a loss takes 9/8 of an RTT and 4 ms, however long feedback may be held', () => {
  const controller = fixed({ feedbackIntervalMs: 40 });
  const { time } = stream({ count: 4, periodMs: 1, controller, drops: (sequence) => sequence === 2 });
  time.run(2 + 45 + 3.5);
  expect(controller.lost).toEqual([]);
  time.run(1);
  expect(sequences(controller.lost)).toEqual([2]);
});

test('a lost tail is found by a ping', () => {
  const { time, a, controller } = stream({ count: 20, drops: (sequence) => sequence >= 18 });
  time.run(250);
  expect(sequences(controller.lost)).toEqual([18, 19]);
  expect(a.stats()).toMatchObject({ timeouts: 1, bytesInFlight: 0 });
});

test('50 ms of reordering is taken for loss only until it has been seen, and each mistake is taken back', () => {
  const { time, a, forward, controller, received } = stream({ count: 3000 });
  forward.route = (_, index) => [index % 20 === 10 ? 70 : 20];
  time.run(7000);
  expect(controller.lost.length).toBeGreaterThan(0);
  expect(Math.max(...sequences(controller.lost))).toBeLessThan(100);
  expect(sequences(controller.recovered)).toEqual(sequences(controller.lost));
  expect([received.length, a.stats().packetsLost, a.stats().messages.delivered]).toEqual([3000, 0, 3000]);
});

test('a transport can bound the wait for reordering, so that a straggler does not delay every loss', () => {
  const lostBy400Ms = (maxReorderMs) => {
    const { time, forward, controller } = stream({ count: 300 });
    forward.maxReorderMs = maxReorderMs;
    forward.route = (_, index) => (index === 150 ? [] : [index === 10 ? 100 : 20]);
    time.run(400);
    return controller.lost.length - controller.recovered.length;
  };
  expect([undefined, 20].map(lostBy400Ms)).toEqual([0, 1]);
});

test('sequence numbers wrap with duplicates and stragglers about', () => {
  const { time, b, forward, backward, controller, received } = stream({ count: 400, random: () => 1 - 200 / 2 ** 24 });
  forward.route = backward.route = () => [20, 21, 300];
  time.run(2000);
  const numbers = forward.sent.map(({ datagram }) => decode(datagram).number);
  expect(numbers).toEqual(expect.arrayContaining([2 ** 24 - 1, 0]));
  expect(received.map(idOf)).toEqual(sequences(controller.sent));
  expect([controller.acked.length, controller.lost.length]).toEqual([400, 0]);
  expect(b.stats().discarded.duplicate).toBe(2 * 399);
});

test('a packet is app-limited when the source ran dry, and not when the window did', () => {
  const { time, a, controller } = pair({ controller: fixed({ windowBytes: 6000 }) });
  a.send(message(0, 3000));
  time.run(100);
  expect(controller.sent.map(({ appLimited }) => appLimited)).toEqual([false, false, true]);
  greedy(a);
  time.run(500);
  expect(controller.sent.slice(3).some(({ appLimited }) => appLimited)).toBe(false);
});

test('when a transport takes datagrams and drops them, the flow stops, and starts again with the feedback', () => {
  const { time, a, forward } = pair({ controller: fixed({ pacingBitrate: 1e6 }), minBitrate: 5e4 });
  greedy(a);
  time.run(1000);
  forward.route = () => [];
  time.run(2100);
  const stopped = a.stats();
  expect(stopped).toMatchObject({ stalled: true, targetBitrate: 5e4, packetsLost: 0 });
  time.run(3000);
  expect(a.stats().packetsSent).toBe(stopped.packetsSent);
  forward.route = () => [20];
  time.run(1000);
  expect(a.stats().stalled).toBe(false);
  expect(a.stats().packetsSent).toBeGreaterThan(stopped.packetsSent + 25);
});

test('a peer that talks but never acknowledges is given up', () => {
  const { time, a, b, forward, errors } = pair({ idleTimeoutMs: 2500, peer: { idleTimeoutMs: 60_000 } });
  forward.route = () => [];
  time.every(100, () => b.send(message(0, 10)), 6000);
  a.send(message(0, 10));
  time.run(5100);
  expect(errors.map(({ code }) => code)).toEqual(['no-feedback']);
});

test('a ten-minute suspend of both ends closes nothing and leaves the RTT true', () => {
  const { time, a, received, errors } = stream({ count: 100 });
  time.run(100);
  time.now += 600_000;
  time.run(1000);
  a.send(message(0, 10));
  const before = received.length;
  time.run(100);
  expect([errors, received.length]).toEqual([[], before + 1]);
  expect(a.stats().rttMs).toBeLessThan(41);
});

test('feedback thins itself on a narrow return path, and only there', () => {
  const run = (returnBitrate) => {
    const { time, a, backward } = pair({ controller: fixed({ windowBytes: 80_000, pacingBitrate: 10e6 }) });
    let freeAtMs = 0;
    backward.route = (datagram) => {
      freeAtMs = Math.max(freeAtMs, time.now) + ((datagram.length + 28) * 8000) / returnBitrate;
      return [freeAtMs - time.now + 20];
    };
    greedy(a);
    time.run(10_000);
    return { bitrate: a.stats().bytesAcked * 0.8, reportsPerPacket: backward.sent.length / a.stats().packetsAcked };
  };
  expect(run(100e3).bitrate).toBeGreaterThan(9e6);
  expect(run(10e6).reportsPerPacket).toBeGreaterThan(0.99);
});
