// What one 1,100-byte message costs both ends together: send, receive, feedback and fate.
import { type Clock, type ControllerFactory, createSession } from 'paceline';
import { memoryPair, Wire } from './memory-link.js';
import { median, print, type Row } from './report.js';

const MESSAGE_BYTES = 1100;
/** 88 Mbit/s, by a clock that the benchmark moves. */
const SPACING_MS = 0.1;
const ROUND_PACKETS = 20_000;
const WARM_UP_ROUNDS = 5;
const ROUNDS = 25;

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
function flow(controller: ControllerFactory, windowPackets: number): () => number {
  let nowMs = 0;
  // No timer is needed: a datagram or a message starts a turn every 0.1 ms.
  const clock: Clock = { now: (): number => nowMs, setTimer: () => (): void => {} };
  const [forward, backward] = [new Wire(windowPackets + 1000), new Wire(1000)];
  const [near, far] = memoryPair(forward, backward);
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
      forward.deliver(windowPackets);
      backward.deliver();
    }
    const elapsedMs = performance.now() - startMs;
    sent += ROUND_PACKETS;
    if (sent - received > windowPackets) throw new Error(`only ${received} of ${sent} messages arrived`);
    return (elapsedMs * 1000) / ROUND_PACKETS;
  };
}

function measure(label: string, feedbackIntervalMs: number): Row[] {
  const flows = [100, 10_000].map((windowPackets) => flow(unlimited(feedbackIntervalMs), windowPackets));
  // The two take turns, so that a busy moment of the machine falls on both.
  const rounds = Array.from({ length: WARM_UP_ROUNDS + ROUNDS }, () => flows.map((round) => round()));
  const [smallUs = 0, largeUs = 0] = flows.map((_, index) =>
    median(rounds.slice(WARM_UP_ROUNDS).map((costs) => costs[index] as number)),
  );
  return [
    { what: `One datagram, ${label}`, value: smallUs, unit: 'µs', atMost: 3 },
    { what: '  with 10,000 in flight against 100', value: largeUs / smallUs, unit: '×', atMost: 1.5 },
  ];
}

measure('feedback every 10 ms', 10).forEach(print);
measure('feedback on every packet', 0).forEach(print);
