// What one 1,100-byte message costs both ends together: send, receive, feedback and fate.

import { median } from '@paceline/core';
import { type Clock, type ControllerFactory, createSession } from 'paceline';
import { memoryTransport, Wire } from './support/memory-link.js';
import { print, type Row } from './support/report.js';

const MESSAGE_BYTES = 1100;
/** 88 Mbit/s, by a clock that the benchmark moves. */
const SPACING_MS = 0.1;
const ROUND_PACKETS = 20_000;
const WARM_UP_ROUNDS = 5;
const ROUNDS = 9;
const TURNS = 5;

/** Sets no limit, so that the link alone decides how many packets are in flight. */
const unlimited = (feedbackIntervalMs: number): ControllerFactory => ({
  name: 'unlimited',
  create: () => ({
    windowBytes: Infinity,
    pacingBitrate: Infinity,
    targetBitrate: 1e8,
    feedbackIntervalMs,
    onFeedback: (): void => {},
  }),
});

/** Returns a function that sends one round and gives its microseconds per packet. */
function flow(feedbackIntervalMs: number, windowPackets: number): () => number {
  const controller = unlimited(feedbackIntervalMs);
  // The delay is on the way back. A link that held 11 MB of data in this heap would be what was measured.
  const reportsByPacket = new Int32Array(windowPackets);
  let nowMs = 0;
  // No timer is needed: a datagram or a message starts a turn every 0.1 ms.
  const clock: Clock = { now: (): number => nowMs, setTimer: () => (): void => {} };
  const [forward, backward] = [new Wire(16), new Wire(2 * windowPackets)];
  const [near, far] = [memoryTransport(forward, backward), memoryTransport(backward, forward)];
  const sender = createSession({ transport: near, controller, clock, maxBitrate: 1e9 });
  const receiver = createSession({ transport: far, controller, clock });
  const message = new Uint8Array(MESSAGE_BYTES).fill(7);
  let sent = 0;
  let received = 0;
  receiver.on('message', () => received++);
  return (): number => {
    const startMs = performance.now();
    for (let packet = 0; packet < ROUND_PACKETS; packet++) {
      nowMs += SPACING_MS;
      sender.send(message);
      forward.deliver();
      const slot = sent++ % windowPackets;
      backward.deliver(reportsByPacket[slot]);
      reportsByPacket[slot] = backward.sent;
    }
    const elapsedMs = performance.now() - startMs;
    if (received < sent) throw new Error(`only ${received} of ${sent} messages arrived`);
    const inFlight = sent - sender.stats().packetsAcked;
    if (inFlight < windowPackets) throw new Error(`only ${inFlight} packets were in flight`);
    return (elapsedMs * 1000) / ROUND_PACKETS;
  };
}

function costUs(feedbackIntervalMs: number, windowPackets: number): number {
  const round = flow(feedbackIntervalMs, windowPackets);
  return median(Array.from({ length: WARM_UP_ROUNDS + ROUNDS }, round).slice(WARM_UP_ROUNDS));
}

function measure(label: string, feedbackIntervalMs: number): Row[] {
  // They take turns, so that a busy moment of the machine falls on both; and live apart, so that one's heap does not.
  const turns = Array.from({ length: TURNS }, () => ({
    smallUs: costUs(feedbackIntervalMs, 100),
    largeUs: costUs(feedbackIntervalMs, 10_000),
  }));
  // The best turn, since whatever else the machine does can only add.
  const smallUs = Math.min(...turns.map((turn) => turn.smallUs));
  const largeUs = Math.min(...turns.map((turn) => turn.largeUs));
  return [
    { what: `One datagram, ${label}`, value: smallUs, unit: 'µs', atMost: 3 },
    { what: '  with 10,000 in flight against 100', value: largeUs / smallUs, unit: '×', atMost: 1.5 },
  ];
}

measure('feedback every 10 ms', 10).forEach(print);
measure('feedback on every packet', 0).forEach(print);
