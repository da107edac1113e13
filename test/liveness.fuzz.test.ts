// Nothing stalls for ever: whatever the options, the controller, the channels and the faults, a session recovers.
import fc from 'fast-check';
import { cubic, gcc, glide, imtcp, nada, reno, scream, tear, tfrc, tfwc } from 'paceline';
import { expect, test } from 'vitest';
import { effort } from '../packages/core/src/testing/fuzz.js';
import { idOf, isIntact, message, pair, seededRandom } from '../packages/core/src/testing/pair.js';

/** docs/limits.md states this time. */
const RECOVERY_MS = 60_000;
const LINK_BITRATE = 600_000;
const QUEUE_MS = 200;
const FRAME_MS = 50;

const controllers = {
  glide,
  gcc,
  scream,
  nada,
  tfrc,
  tfwc,
  reno,
  cubic,
  tear,
  imtcp: () => imtcp({ requiredBitrate: 3e5 }),
};

/** Each sets the state of one end and of the link from it, which is put back when the fault ends. */
const faults = {
  outage: () => ({ loss: 1 }),
  'heavy loss': () => ({ loss: 0.6 }),
  'large datagrams vanish': () => ({ largestBytes: 100 }),
  'the link holds its packets': (endMs) => ({ heldUntilMs: endMs }),
  'reordering and duplicates': () => ({ jitterMs: 400 }),
  'the transport is full': () => ({ isFull: true }),
  'the process is suspended': (endMs) => ({ asleepUntilMs: endMs }),
};
const HEALTHY = { loss: 0, largestBytes: Infinity, heldUntilMs: 0, jitterMs: 0, isFull: false, asleepUntilMs: 0 };

const situation = fc.record({
  seed: fc.integer({ min: 1, max: 1e6 }),
  delayMs: fc.constantFrom(20, 1, 150),
  limits: fc.constantFrom(
    { minBitrate: 0 },
    {},
    { minBitrate: 0, startBitrate: 10_000 },
    { minBitrate: 300_000, maxBitrate: 300_000 },
    { maxBitrate: 100_000, maxQueueBytes: 40_000 },
  ),
  idleTimeoutMs: fc.constantFrom(120_000, 30_000, 2500),
  unreliable: fc.array(
    fc.record({ repair: fc.constantFrom('none', 'auto', 'fec', 'retransmit'), priority: fc.nat(2) }),
    { minLength: 1, maxLength: 2 },
  ),
  reliable: fc.array(fc.record({ priority: fc.nat(2), weight: fc.constantFrom(1, 4) }), { maxLength: 2 }),
  steps: fc.array(
    fc.record({
      fault: fc.constantFrom(...Object.keys(faults)),
      ends: fc.constantFrom([0], [1], [0, 1]),
      length: fc.constantFrom(1, 0.4, 0.05),
      /** These happen as the fault ends. */
      hibernatesMs: fc.constantFrom(0, 0, 2000, 600_000),
      maxDatagramSize: fc.constantFrom(1200, 1200, 500, 145),
      swapsController: fc.constantFrom(false, false, true),
    }),
    { minLength: 1, maxLength: 3 },
  ),
});

/** Gives an end a bottleneck, and the states of `HEALTHY`. */
function makeFallible(time, transport, clock, delayMs, random) {
  Object.assign(transport, HEALTHY);
  let freeAtMs = 0;
  transport.route = ({ length }) => {
    transport.sent.length = 0;
    const isDropped = random() < transport.loss || length > transport.largestBytes;
    const startMs = Math.max(time.now, transport.heldUntilMs);
    if (isDropped || freeAtMs - startMs > QUEUE_MS) return [];
    freeAtMs = Math.max(freeAtMs, startMs) + ((length + 28) * 8000) / LINK_BITRATE;
    const copies = transport.jitterMs > 0 ? [random(), random()] : [0];
    return copies.map((share) => freeAtMs - time.now + delayMs + share * transport.jitterMs);
  };
  const whenAwake = (job) => (time.now < transport.asleepUntilMs ? time.at(transport.asleepUntilMs, job) : job());
  const { listener } = transport;
  const { setTimer } = clock;
  transport.listener = {
    ...listener,
    onDatagram(datagram) {
      const copy = datagram.slice();
      whenAwake(() => listener.onDatagram(copy));
    },
  };
  clock.setTimer = (afterMs, job) => setTimer(afterMs, () => whenAwake(job));
}

function recover(controller, { seed, delayMs, limits, idleTimeoutMs, unreliable, reliable, steps }) {
  const peer = { controller: controller(), idleTimeoutMs };
  const call = pair({ controller: controller(), seed, idleTimeoutMs, peer, ...limits });
  const { time, a, b, forward, backward, clocks, errors } = call;
  const ends = [forward, backward];
  for (const side of [0, 1]) makeFallible(time, ends[side], clocks[side], delayMs, seededRandom(seed + side));
  b.removeAllListeners('message');

  const streams = unreliable.map((options, id) => a.channel(id, { ...options, maxAgeMs: 1000 }));
  time.every(FRAME_MS, () => {
    for (const stream of time.now < forward.asleepUntilMs ? [] : streams) {
      const bytes = Math.floor((stream.targetBitrate * FRAME_MS) / 8000);
      if (bytes > 0) stream.send(new Uint8Array(bytes));
    }
  });
  const files = reliable.map((options, index) => {
    const file = { channel: a.channel(10 + index, { ...options, repair: 'reliable' }), sent: 0, received: [] };
    b.channel(10 + index).on('message', (data) => file.received.push(isIntact(data) && idOf(data)));
    return file;
  });

  time.run(2000);
  for (const { fault, ends: sides, length, hibernatesMs, maxDatagramSize, swapsController } of steps) {
    for (const { channel, sent } of files) channel.send(message(sent, 10_000));
    for (const file of files) file.sent++;
    // The faults together stay short of the idle timeout, which is allowed to end a session.
    const durationMs = (length * idleTimeoutMs) / 3 / steps.length;
    for (const side of sides) Object.assign(ends[side], faults[fault](time.now + durationMs));
    time.run(durationMs);
    time.now += hibernatesMs;
    for (const end of ends) Object.assign(end, HEALTHY, { maxDatagramSize }).listener.onWritable();
    if (swapsController) a.setController(controller());
  }

  // A tenth, since headers and repair may take two thirds, and a controller is free to leave some of the link.
  const wantedBitrate = Math.min(LINK_BITRATE, limits.maxBitrate ?? Infinity) / 10;
  const state = () => ({
    errors,
    hasTarget: a.targetBitrate > wantedBitrate && !a.stats().stalled,
    received: files.map(({ received }) => received),
  });
  const recovered = { errors: [], hasTarget: true, received: files.map(({ sent }) => [...Array(sent).keys()]) };
  // What a fault leaves in flight has its effect in the first seconds.
  time.run(3000);
  for (let ms = 3000; ms < RECOVERY_MS && JSON.stringify(state()) !== JSON.stringify(recovered); ms += 500)
    time.run(500);
  expect(state()).toEqual(recovered);
}

test.each(Object.keys(controllers))('%s recovers from any run of faults', (name) => {
  fc.assert(
    fc.property(situation, (given) => recover(controllers[name], given)),
    effort(4),
  );
});

test.each(Object.keys(faults))('with no minimum, the target comes back after: %s', (fault) => {
  const step = { fault, ends: [0], length: 0.5, hibernatesMs: 0, maxDatagramSize: 1200, swapsController: false };
  recover(glide, {
    seed: 1,
    delayMs: 20,
    limits: { minBitrate: 0 },
    idleTimeoutMs: 30_000,
    unreliable: [{ repair: 'none' }],
    reliable: [],
    steps: [step],
  });
});
