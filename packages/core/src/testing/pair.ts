// Two sessions over a scriptable link, on the simulator's clock.
import { VirtualClock } from '../../../sim/src/time/virtual-clock.js';
import { createSession, shareParity } from '../index.js';

export function seededRandom(seed) {
  let state = Math.imul(seed, 0x9e3779b9);
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), 1 | state);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

export class Time {
  #clock = new VirtualClock();
  #resumedAtMs = 0;

  get now() {
    return Math.max(this.#clock.now(), this.#resumedAtMs);
  }

  /** Jumps ahead, as after a suspend: what fell due meanwhile runs late. */
  set now(nowMs) {
    this.#resumedAtMs = nowMs;
  }

  at(atMs, callback) {
    const alarm = this.#clock.createAlarm(callback);
    alarm.set(atMs);
    return alarm;
  }

  every(periodMs, callback, untilMs = Infinity) {
    if (this.now >= untilMs) return;
    callback();
    this.at(this.now + periodMs, () => this.every(periodMs, callback, untilMs));
  }

  run(durationMs) {
    this.#clock.advanceTo(this.now + durationMs);
  }

  /** `fireAt` turns the time that a timer asks for into the time that it gets. */
  clock(offsetMs = 0, fireAt = (atMs) => atMs) {
    const timers = new Set();
    return {
      timers,
      now: () => this.now + offsetMs,
      setTimer: (delayMs, callback) => {
        const event = this.at(fireAt(this.now + delayMs), () => {
          timers.delete(event);
          callback();
        });
        timers.add(event);
        return () => {
          timers.delete(event);
          event.set(Infinity);
        };
      },
    };
  }
}

/** A controller with fixed outputs, which writes down what it is told. */
export function fixed(outputs = {}) {
  const seen = { sent: [], acked: [], lost: [], recovered: [], feedbacks: 0, context: undefined };
  const controller = {
    windowBytes: Infinity,
    pacingBitrate: Infinity,
    targetBitrate: 1e6,
    onPacketSent: (packet) => seen.sent.push(packet),
    onFeedback({ acked, lost, recovered }) {
      seen.feedbacks++;
      seen.acked.push(...acked);
      seen.lost.push(...lost);
      seen.recovered.push(...recovered);
    },
    ...outputs,
  };
  const create = (context) => {
    seen.context = context;
    return controller;
  };
  return Object.assign(seen, { name: 'fixed', controller, create });
}

/** One end's transport. `route` gives the delay of each copy of a datagram that is to arrive: none loses it. */
function end(time, delayMs) {
  return {
    maxDatagramSize: 1200,
    sent: [],
    isFull: false,
    closes: 0,
    route: (_datagram, _index) => [delayMs],
    listen(listener) {
      this.listener = listener;
    },
    send(datagram) {
      if (this.isFull) return false;
      if (datagram.length > this.maxDatagramSize) throw new Error(`a datagram of ${datagram.length} bytes`);
      for (const copyDelayMs of this.route(datagram, this.sent.length)) {
        time.at(time.now + copyDelayMs, () => {
          // The bytes are valid only during the call.
          const copy = datagram.slice();
          this.peer.listener?.onDatagram(copy);
          copy.fill(0xee);
        });
      }
      this.sent.push({ atMs: time.now, datagram });
      return true;
    },
    close() {
      this.closes++;
    },
  };
}

/** `a` sends to `b` over `forward`. Their clocks are a day apart. */
export function pair({
  controller = fixed(),
  delayMs = 20,
  seed = 1,
  fireAt,
  peer = {},
  sharesParity = true,
  ...options
} = {}) {
  const time = new Time();
  const forward = end(time, delayMs);
  const backward = end(time, delayMs);
  forward.peer = backward;
  backward.peer = forward;
  const clocks = [time.clock(0, fireAt), time.clock(86_400_123, fireAt)];
  const a = createSession({ transport: forward, controller, clock: clocks[0], random: seededRandom(seed), ...options });
  const b = createSession({
    transport: backward,
    controller: fixed(),
    clock: clocks[1],
    random: seededRandom(seed + 1),
    ...peer,
  });
  if (sharesParity) [a, b].forEach(shareParity);
  const received = [];
  const errors = [];
  b.on('message', (data) => received.push(data));
  for (const session of [a, b]) session.on('error', (error) => errors.push(error));
  return { time, a, b, forward, backward, clocks, controller, received, errors };
}

/** A message whose every byte depends on its id, which its first four bytes hold. */
export function message(id, bytes) {
  const data = new Uint8Array(bytes);
  for (let at = 4; at < bytes; at++) data[at] = Math.imul(at + id, 0x9e3779b1) >>> 24;
  if (bytes >= 4) new DataView(data.buffer).setUint32(0, id);
  return data;
}

export const idOf = (data) => new DataView(data.buffer, data.byteOffset).getUint32(0);
export const isIntact = (data) => Buffer.compare(data, message(idOf(data), data.length)) === 0;

export function greedy(sender, bytes = 1188) {
  const data = new Uint8Array(bytes);
  sender.on('drain', () => sender.send(data));
  sender.send(data);
}

export const lossy =
  (lossRate, random, delayMs = 20) =>
  () =>
    random() < lossRate ? [] : [delayMs];
