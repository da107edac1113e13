import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import {
  MAX_AMPLIFICATION,
  MAX_ARRIVAL_RANGES,
  MAX_PARTIAL_MESSAGES,
  MAX_REASSEMBLY_BYTES,
  MAX_SAVED_DECODING_STEPS,
} from './limits.js';
import { effort, forge } from './testing/fuzz.js';
import { fixed, greedy, idOf, isIntact, lossy, message, pair, seededRandom } from './testing/pair.js';
import { Fifo } from './util/fifo.js';
import { encodePiece, encodePing } from './wire/data.js';
import { decode } from './wire/decode.js';
import { encodeFeedback } from './wire/feedback.js';

const header = (number, unsettledCount = 0) => ({ number, unsettledCount, forReceiverHalf: false, reportWithinMs: 0 });
const piece = (number, fields) =>
  encodePiece(header(number), {
    channelId: 0,
    ordered: false,
    messageNumber: 0,
    index: 0,
    count: 1,
    body: new Uint8Array(1000),
    ...fields,
  });
const feedback = (fields) => encodeFeedback({ writtenAtTicks: 0, runs: [1], arrivals: [], ...fields }, 1200);
const lastNumber = (transport) => decode(transport.sent.at(-1).datagram).number;
const numbersIn = (value) =>
  typeof value === 'object' ? Object.values(value).flatMap(numbersIn) : typeof value === 'number' ? [value] : [];

/** The receiving session, with a script in place of its peer. */
function target() {
  const call = pair();
  call.backward.route = () => [];
  return { ...call, inject: (datagram) => call.backward.listener.onDatagram(datagram) };
}

test('truncated, damaged, replayed and unknown-version datagrams are counted and change nothing', () => {
  const { time, a, b, forward, backward, received, controller, errors } = pair();
  time.every(10, () => a.send(message(time.now, 3000)), 500);
  time.run(1000);
  for (const [from, to] of [
    [forward, backward],
    [backward, forward],
  ]) {
    for (const { datagram } of from.sent.slice(0, 50)) {
      const damaged = datagram.map((byte, at) => (at === 6 ? byte ^ 16 : byte));
      const future = datagram.map((byte, at) => (at === 0 ? byte + 16 : byte));
      for (const bytes of [datagram, datagram.subarray(0, -1), damaged, future]) to.listener.onDatagram(bytes);
    }
  }
  const discarded = { duplicate: 50, malformed: 100, unsupported: 50, overLimit: 0 };
  expect([a.stats().discarded, b.stats().discarded]).toEqual([discarded, discarded]);
  expect([received.length, controller.acked.length, errors]).toEqual([50, 150, []]);
});

test('no forgery throws, stalls the process or spoils a figure', () => {
  const edit = fc.record({ at: fc.nat(23), value: fc.nat(255) });
  const forgery = fc.record({
    pick: fc.nat(),
    edits: fc.array(edit, { minLength: 1, maxLength: 3 }),
    cut: fc.option(fc.nat(40)),
  });
  const repairs = fc.constantFrom('none', 'auto', 'fec', 'reliable');
  const property = fc.property(repairs, fc.array(forgery, { maxLength: 60, size: 'max' }), (repair, forgeries) => {
    const { time, a, b, forward, backward, errors } = pair({
      repair,
      maxBitrate: 2e6,
      controller: fixed({ pacingBitrate: 3e6 }),
    });
    forward.route = (_, index) => (index % 7 === 3 ? [] : [20]);
    time.every(20, () => a.send(message(0, 4000), { maxAgeMs: 100 }), 800);
    time.run(100);
    for (const { pick, edits, cut } of forgeries) {
      const [from, to] = pick % 2 ? [forward, backward] : [backward, forward];
      const bytes = from.sent
        .at(-1 - (pick % Math.min(5, from.sent.length)))
        .datagram.slice(0, cut === null ? undefined : 4 + cut);
      for (const { at, value } of edits) bytes[at] = value;
      to.listener.onDatagram(forge(bytes));
      time.run(10);
    }
    time.run(1000);
    expect(errors.filter(({ code }) => code !== 'protocol')).toEqual([]);
    expect(numbersIn([a.stats(), b.stats()]).every((value) => value >= 0 && value < Infinity)).toBe(true);
  });
  fc.assert(property, effort(100));
});

test('an ack of a packet that is yet to be sent is dropped', () => {
  const { a, forward, controller } = pair();
  a.send(message(0, 10));
  forward.listener.onDatagram(feedback({ highest: lastNumber(forward) + 1, runs: [2] }));
  expect([controller.acked, a.stats().discarded.malformed]).toEqual([[], 1]);
});

test('a peer that acks what it has not seen is caught by a skipped number', () => {
  const { time, a, forward, errors } = pair({ controller: fixed({ windowBytes: 20_000 }) });
  forward.route = () => [];
  greedy(a);
  time.every(
    5,
    () =>
      a.closed ||
      forward.listener.onDatagram(feedback({ highest: lastNumber(forward), runs: [1000], writtenAtTicks: time.now })),
    500,
  );
  time.run(500);
  expect(errors.map(({ code }) => code)).toEqual(['protocol']);
  expect(a.stats().packetsSent).toBeLessThan(400);
});

test('an arrival from before the packet was sent gives no time and no RTT', () => {
  const { time, a, forward, controller } = pair();
  forward.route = () => [];
  a.send(message(0, 10));
  time.run(40);
  forward.listener.onDatagram(feedback({ highest: lastNumber(forward), arrivals: [{ behind: 0, agoTicks: 256_000 }] }));
  expect([controller.acked.map(({ timed }) => timed), a.stats().rttMs]).toEqual([[false], undefined]);
});

test('small datagrams draw at most three times their bytes, however many gaps they leave', () => {
  const { b, backward, inject } = target();
  const count = MAX_ARRIVAL_RANGES + 500;
  for (let index = 0; index < count; index++) inject(encodePing(header(2 * index, 500_000), 8));
  const drawnBytes = backward.sent.reduce((total, { datagram }) => total + datagram.length, 0);
  expect(drawnBytes).toBeLessThanOrEqual(MAX_AMPLIFICATION * 8 * (count + 1));
  expect(b.stats().discarded.overLimit).toBe(500);
});

test('a claim of a message past the limit, or pieces that do not match, are refused', () => {
  const { b, received, inject } = target();
  inject(piece(0, { count: 65_535 }));
  inject(piece(1, { messageNumber: 1, count: 3 }));
  inject(piece(2, { messageNumber: 1, count: 3, index: 1, body: new Uint8Array(999) }));
  inject(piece(3, { messageNumber: 1, count: 3, index: 2, body: new Uint8Array(1001) }));
  inject(piece(4, { messageNumber: 2, ordered: true }));
  expect([b.stats().discarded.malformed, received]).toEqual([4, []]);
});

test('half-sent messages push out the oldest, whose other pieces then go unacknowledged', () => {
  const { b, received, inject } = target();
  const count = 2 * MAX_PARTIAL_MESSAGES;
  for (let id = 0; id < count; id++) inject(piece(id, { messageNumber: id, count: 2 }));
  for (const id of [0, count - 1]) inject(piece(count + id, { messageNumber: id, count: 2, index: 1 }));
  expect([received.length, b.stats().discarded.overLimit]).toEqual([1, 1]);
});

test('ordered messages that wait for one that never comes stop at the memory limit', () => {
  const { b, received, inject } = target();
  const body = new Uint8Array(16_000);
  for (let id = 0; id < 1500; id++)
    inject(piece(id, { ordered: true, channelId: id % 64, messageNumber: 1 + (id >> 6), body }));
  expect(b.stats().packetsReceived * body.length).toBeLessThan(MAX_REASSEMBLY_BYTES);
  expect(b.stats().discarded.overLimit).toBeGreaterThan(400);
  inject(piece(2000, { ordered: true, channelId: 1 }));
  expect(received.length).toBeGreaterThan(10);
});

test('damage on the way never reaches the application, and repair makes it good', () => {
  const random = seededRandom(4);
  const { time, a, forward, received } = pair({ repair: 'reliable', controller: fixed({ pacingBitrate: 5e6 }) });
  forward.route = (datagram) => {
    if (random() < 0.2) datagram[Math.floor(random() * datagram.length)] ^= 1 << (random() * 8);
    return [20];
  };
  for (let id = 0; id < 100; id++) a.send(message(id, 5000));
  time.run(5000);
  expect(received.filter(isIntact).map(idOf)).toEqual(Array.from({ length: 100 }, (_, id) => id));
});

test('a peer that keeps quiet about one packet is given up, though it answers every ping', () => {
  const { time, a, forward, backward, errors } = pair({ idleTimeoutMs: 1000 });
  backward.route = () => [];
  a.send(message(0, 2000));
  time.every(50, () => {
    forward.listener.onDatagram(feedback({ highest: lastNumber(forward), writtenAtTicks: 256 * time.now }));
  });
  time.run(2500);
  expect(errors[0]).toMatchObject({ code: 'no-feedback' });
});

test("a datagram from another session's numbers is dropped", () => {
  const { inject, b, received } = target();
  for (const [messageNumber, number] of [500_000, 4_000_000, 100, 500_001].entries()) {
    inject(piece(number, { messageNumber }));
  }
  expect([received.length, b.stats().discarded.malformed]).toEqual([2, 2]);
});

test.each([
  ['passed over', [1]],
  ['called missing', [1, 19_000]],
])('a repeated report does not go through the packets that it has %s', (_name, runs) => {
  const { a, forward } = pair();
  forward.route = () => [];
  for (let count = 0; count < 20_000; count++) a.send(new Uint8Array(1));
  const report = feedback({ highest: lastNumber(forward), runs });
  forward.listener.onDatagram(report);
  const steps = ['at', 'shift'].map((method) => vi.spyOn(Fifo.prototype, method));
  forward.listener.onDatagram(report);
  const stepCount = steps[0].mock.calls.length + steps[1].mock.calls.length;
  vi.restoreAllMocks();
  expect(stepCount).toBeLessThan(30);
  expect(a.stats().discarded.duplicate).toBe(1);
});

test('messages that are all parity are decoded only as the budget allows, and it comes back with time', () => {
  const { time, b, received, inject } = target();
  const body = Uint8Array.from({ length: 1002 }, (_, at) => (at < 2 ? 1 : at));
  let number = 0;
  const sendParity = (messageNumber) => {
    for (let row = 0; row < 64; row++) inject(piece(number++, { messageNumber, index: 64 + row, count: 64, body }));
  };
  time.run(5000);
  for (let id = 0; id < 20; id++) sendParity(id);
  expect(received).toHaveLength(Math.floor(MAX_SAVED_DECODING_STEPS / (64 * 64 * 1000)));
  expect(b.stats().discarded.overLimit).toBeGreaterThan(900);
  time.run(200);
  sendParity(20);
  expect(received).toHaveLength(4);
});

test('an honest sender of full blocks at 20 Mbit/s and 30% loss stays within that budget', () => {
  const { time, a, b, forward, received } = pair({ repair: 'fec', controller: fixed({ pacingBitrate: 20e6 }) });
  forward.route = lossy(0.3, seededRandom(1));
  greedy(a, 75_000);
  time.run(1000);
  expect(received.length).toBeGreaterThan(10);
  expect(b.stats().discarded.overLimit).toBe(0);
});

test('no replayed datagram keeps a session alive', () => {
  const half = { name: 'half', create: () => ({ onPacket() {}, report: () => [] }) };
  const controller = () => ({ ...fixed(), receiver: { half, settings: [] } });
  const { time, a, b, backward, forward, errors } = pair({
    idleTimeoutMs: 2000,
    controller: controller(),
    peer: { controller: controller() },
  });
  time.every(50, () => [a, b].map((session) => session.send(message(0, 2000))), 500);
  time.run(600);
  const recorded = backward.sent.map(({ datagram }) => datagram);
  expect(new Set(recorded.map((datagram) => decode(datagram).kind)).size).toBe(4);
  backward.route = () => [];
  time.every(100, () => recorded.map((datagram) => forward.listener.onDatagram(datagram)));
  time.run(2000);
  expect(errors.map(({ code }) => code)).toEqual(['idle']);
});
