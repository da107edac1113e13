// Two sessions in one process, of which one sends 1,100-byte messages to the other.
import { type Clock, type ControllerFactory, createSession, type Session } from 'paceline';
import { memoryTransport, Wire } from './memory-link.js';

const MESSAGE_BYTES = 1100;
/** 88 Mbit/s, by a clock that the benchmark moves. */
const SPACING_MS = 0.1;
const ROUND_PACKETS = 20_000;

export interface FlowOptions {
  readonly feedbackIntervalMs: number;
  readonly windowPackets: number;
  readonly spacingMs?: number;
  onSession?(session: Session): void;
}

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
export function messageFlow(options: FlowOptions): () => number {
  const { feedbackIntervalMs, windowPackets, spacingMs = SPACING_MS, onSession } = options;
  const controller = unlimited(feedbackIntervalMs);
  // The delay is on the way back. A link that held 11 MB of data in this heap would be what was measured.
  const reportsByPacket = new Int32Array(windowPackets);
  let nowMs = 0;
  // No timer is needed: a datagram or a message starts a turn often enough.
  const clock: Clock = { now: (): number => nowMs, setTimer: () => (): void => {} };
  const [forward, backward] = [new Wire(16), new Wire(2 * windowPackets)];
  const [near, far] = [memoryTransport(forward, backward), memoryTransport(backward, forward)];
  const sender = createSession({ transport: near, controller, clock, maxBitrate: 1e9 });
  const receiver = createSession({ transport: far, controller, clock });
  onSession?.(sender);
  onSession?.(receiver);
  const message = new Uint8Array(MESSAGE_BYTES).fill(7);
  let sent = 0;
  let received = 0;
  receiver.on('message', () => received++);
  return (): number => {
    const startMs = performance.now();
    for (let packet = 0; packet < ROUND_PACKETS; packet++) {
      nowMs += spacingMs;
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
