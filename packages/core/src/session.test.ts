import { describe, expect, test, vi } from 'vitest';
import { createSession, MAX_MESSAGE_BYTES } from './index.js';
import { fixed, greedy, idOf, isIntact, message, pair, Time } from './testing/pair.js';

describe('options', () => {
  test.each([
    [{ minBitrate: -1 }, 'minBitrate must be a number from 0 to'],
    [{ maxBitrate: Number.NaN }, 'maxBitrate must be a number from 1 to'],
    [{ minBitrate: 2e6, maxBitrate: 1e6 }, 'minBitrate must be a number from 0 to 1000000, got 2000000'],
    [{ startBitrate: 2e6, maxBitrate: 1e6 }, /startBitrate must be a number from \d+ to 1000000/],
    [{ idleTimeoutMs: '5s' }, 'idleTimeoutMs must be a number from 10 to 2147483647, got "5s"'],
    [{ repair: 'arq' }, 'repair must be one of "none", "retransmit"'],
    [{ maxBitRate: 1 }, 'no option "maxBitRate"'],
    [{ controller: fixed }, 'controller must be an object with a name and create()'],
    [{ transport: {} }, 'transport must be an object with send(), listen(), close()'],
    [{ clock: Date }, 'clock must be an object with now(), setTimer()'],
  ])('%o throws at once', (options, text) => expect(() => pair(options)).toThrow(text));

  test.each([
    [{ minBitrate: 5e5 }, 5e5],
    [{ maxBitrate: 2e4 }, 2e4],
    [{ startBitrate: 2e8 }, 2e8],
    [{}, 3e5],
  ])('with %o the defaults give way, and the target starts at %d', (options, targetBitrate) => {
    const controller = {
      name: 'start',
      create: ({ startBitrate }) => fixed({ targetBitrate: startBitrate }).controller,
    };
    expect(pair({ controller, ...options }).a.targetBitrate).toBe(targetBitrate);
  });
});

describe('send', () => {
  test.each([0, 1, 1187, 1188, 1189, 2368, 2369, MAX_MESSAGE_BYTES])('carries %d bytes whole', (bytes) => {
    const { time, a, received, forward } = pair();
    const data = message(1, bytes);
    const sent = a.send(data);
    data.fill(0);
    time.run(1000);
    expect(received.map((copy) => Buffer.compare(copy, message(1, bytes)))).toEqual([0]);
    expect(sent.fate).toBe('delivered');
    expect(forward.sent.reduce((total, { datagram }) => total + datagram.length - 16, 0)).toBeLessThanOrEqual(bytes);
  });

  test('takes any view, and refuses what is not bytes or is too long', () => {
    const { time, a, received } = pair();
    a.send(new DataView(Uint8Array.of(1, 2, 3).buffer, 1));
    a.send(Uint8Array.of(4).buffer);
    time.run(100);
    expect(received).toEqual([Uint8Array.of(2, 3), Uint8Array.of(4)]);
    expect(() => a.send('text')).toThrow('a message must be a Uint8Array');
    expect(() => a.send(new Uint8Array(MAX_MESSAGE_BYTES + 1))).toThrow('from 0 to 4194304');
    expect(() => a.send(new Uint8Array(1), { maxAgeMs: -1 })).toThrow('maxAgeMs must be');
    expect(a.closed).toBe(false);
  });

  test('goes on delivering to a listener that transfers the buffers away', () => {
    const { time, a, b, errors } = pair();
    const ids = [];
    b.on('message', (data) => ids.push(idOf(structuredClone(data, { transfer: [data.buffer] }))));
    for (const id of [0, 1, 2]) a.send(message(id, 100));
    time.run(100);
    expect([ids, errors]).toEqual([[0, 1, 2], []]);
  });

  test('works both ways at once', () => {
    const { time, a, b, received } = pair();
    const echoes = [];
    b.on('message', (data) => b.send(data));
    a.on('message', (data) => echoes.push(data));
    a.send(message(1, 5000));
    time.run(100);
    expect(echoes).toEqual(received);
    expect(echoes).toHaveLength(1);
  });

  test('expires what waits too long, on time, even when nothing else happens', () => {
    const { time, a, forward } = pair({ controller: fixed({ windowBytes: 0 }) });
    const sent = a.send(message(1, 100), { maxAgeMs: 50 });
    time.run(49);
    expect(sent.fate).toBeUndefined();
    time.run(2);
    expect(sent.fate).toBe('expired');
    expect(forward.sent).toEqual([]);
  });

  test('drops the oldest when the queue is full, and says so', () => {
    const { a } = pair({ controller: fixed({ windowBytes: 0 }), maxQueueBytes: 2500 });
    const sent = [1, 2, 3].map((id) => a.send(message(id, 1000)));
    expect(sent.map(({ fate }) => fate)).toEqual(['dropped', undefined, undefined]);
    expect(a.queuedBytes).toBe(2000);
  });

  test('waits for a transport that is full, and loses nothing', () => {
    const { time, a, forward, received } = pair();
    forward.isFull = true;
    for (const id of [0, 1, 2]) a.send(message(id, 3000));
    time.run(500);
    expect(a.stats().packetsSent).toBe(0);
    forward.isFull = false;
    forward.listener.onWritable();
    time.run(100);
    expect(received.map(idOf)).toEqual([0, 1, 2]);
  });

  test('works over a transport that delivers within the call', () => {
    const clock = new Time().clock();
    const listeners = [];
    const [a, b] = [0, 1].map((side) => {
      const transport = {
        maxDatagramSize: 1200,
        listen: (listener) => listeners.push(listener),
        send: (datagram) => listeners[1 - side].onDatagram(datagram) ?? true,
        close() {},
      };
      return createSession({ transport, clock, controller: fixed({ windowBytes: 2000 }) });
    });
    const echoes = [];
    b.on('message', (data) => b.send(data));
    a.on('message', (data) => echoes.push(isIntact(data)));
    expect(a.send(message(1, 50_000)).fate).toBe('delivered');
    expect(echoes).toEqual([true]);
  });
});

describe('targetBitrate', () => {
  test.each([1188, 200])('is net of headers, so that messages of %d bytes fill the wire rate', (bytes) => {
    const { time, a } = pair({ controller: fixed({ pacingBitrate: 1e6 }) });
    greedy(a, bytes);
    time.run(5000);
    expect(a.targetBitrate / ((1e6 * bytes) / (bytes + 12 + 28))).toBeCloseTo(1, 2);
  });

  test('stays within the limits, and is announced when it moves enough', () => {
    const { time, a, controller } = pair({ minBitrate: 1e5, maxBitrate: 2e6 });
    const heard = [];
    a.send(message(0, 1188));
    a.on('targetBitrate', (bitrate) => heard.push(bitrate));
    for (const targetBitrate of [1.002e6, 1e9, 0]) {
      controller.controller.targetBitrate = targetBitrate;
      a.send(message(0, 1188));
      time.run(200);
    }
    expect(heard).toEqual([2e6, 1e5]);
  });
});

describe('setController', () => {
  test('hands over the rate, the RTT and the packets in flight', () => {
    const { time, a } = pair({ controller: fixed({ pacingBitrate: 2e6, targetBitrate: 2e6 }) });
    greedy(a);
    time.run(1000);
    const next = fixed({ pacingBitrate: 2e6 });
    a.setController(next);
    expect(next.context).toMatchObject({ swapped: true, path: { hasRtt: true } });
    expect(next.context.startBitrate).toBeCloseTo(2e6, -1);
    expect(next.context.path.smoothedRttMs).toBeCloseTo(40, 1);
    time.run(30);
    expect(next.acked.length).toBeGreaterThan(4);
  });

  test('keeps the old controller if the new one cannot start', () => {
    const { a } = pair();
    expect(() => a.setController({ ...fixed({ windowBytes: Number.NaN }), name: 'bad' })).toThrow(
      '"bad" failed: windowBytes',
    );
    expect([a.closed, a.stats().controller]).toEqual([false, 'fixed']);
  });
});

describe('closing', () => {
  test('tells the peer, settles every message, and leaves no timer or listener', async () => {
    const { time, a, b, forward, backward, clocks, errors } = pair({ controller: fixed({ windowBytes: 2000 }) });
    const onClose = vi.fn();
    b.on('close', onClose);
    const channel = a.channel(1).on('message', onClose);
    const sent = [a.send(message(0, 9000)), a.send(message(1, 10))];
    const flushed = a.flush();
    a.close();
    a.close();
    time.run(100);
    await flushed;
    expect([...sent, a.send(message(2, 10))].map(({ fate }) => fate)).toEqual(['closed', 'closed', 'closed']);
    expect(onClose.mock.calls).toEqual([[undefined]]);
    expect([forward.closes, backward.closes, errors]).toEqual([1, 1, []]);
    expect(clocks.map(({ timers }) => timers.size)).toEqual([0, 0]);
    expect([a, b, channel].flatMap((emitter) => emitter.eventNames())).toEqual([]);
  });

  test.each([
    ['bye', 'bye'],
    ['é'.repeat(100), 'é'.repeat(61)],
    [new Event('unload'), undefined],
  ])('with the reason %s, the peer sees %s', (reason, seen) => {
    const { time, a, b, forward } = pair();
    forward.maxDatagramSize = 128;
    const heard = [];
    b.on('close', (error, given) => heard.push([error, given]));
    a.close(reason);
    time.run(100);
    expect([heard, b.closeReason]).toEqual([[[undefined, seen]], seen]);
  });

  test('from a listener still sends the last message and acknowledges the one received', () => {
    const { time, a, b } = pair({ controller: fixed({ feedbackIntervalMs: 500 }) });
    const replies = [];
    a.on('message', (data) => replies.push(idOf(data)));
    b.on('message', () => {
      b.send(message(9, 10));
      b.close();
    });
    const sent = a.send(message(0, 10));
    time.run(100);
    expect([replies, sent.fate, a.closed]).toEqual([[9], 'delivered', true]);
  });

  test('keepalives hold a quiet session open, and silence ends it', () => {
    const { time, a, forward, backward, errors } = pair({ idleTimeoutMs: 3000 });
    time.run(60_000);
    expect(a.closed).toBe(false);
    expect(forward.sent.length).toBeLessThan(70);
    backward.route = () => [];
    time.run(3100);
    expect(errors.map(({ code, message }) => [code, message])).toEqual([
      ['idle', 'the peer sent nothing for 3000 ms (idleTimeoutMs)'],
    ]);
  });
});

describe('a fault gives one error, on its own session', () => {
  const boom = () => {
    throw new Error('boom');
  };
  test.each([
    [
      'a controller that throws',
      ({ controller }) => Object.assign(controller.controller, { onFeedback: boom }),
      'controller "fixed" failed: boom',
    ],
    [
      'a controller that gives NaN',
      ({ controller }) => Object.assign(controller.controller, { pacingBitrate: Number.NaN }),
      /"fixed" failed: pacingBitrate must be .* got NaN/,
    ],
    ['a listener that throws', ({ a }) => a.on('fate', boom), 'a "fate" listener failed: boom'],
    ['a transport that throws', ({ forward }) => Object.assign(forward, { route: boom }), 'the transport failed: boom'],
    [
      'a transport that closes in mid-message',
      ({ forward }) => forward.listener.onClose(new Error('reset')),
      'the transport failed: reset',
    ],
    ['one that does so and gives no error', ({ forward }) => forward.listener.onClose(), 'with messages on their way'],
    [
      'datagrams that shrink to nothing',
      ({ forward }) => Object.assign(forward, { maxDatagramSize: 0 }),
      'maxDatagramSize must be at least 128',
    ],
  ])('%s', (_name, breakIt, text) => {
    const call = pair({ controller: fixed({ windowBytes: 5000 }) });
    const sent = call.a.send(message(0, 50_000));
    call.time.run(50);
    breakIt(call);
    call.time.run(2000);
    expect(call.errors).toHaveLength(1);
    expect(call.errors[0].message).toMatch(text);
    expect([call.a.closed, call.clocks[0].timers.size]).toEqual([true, 0]);
    expect(sent.fate).toBeDefined();
  });

  test('and is logged if nobody listens for it', () => {
    const log = vi.spyOn(console, 'error').mockImplementation(() => {});
    const { time, a, b } = pair();
    b.removeAllListeners().on('message', boom);
    a.send(message(0, 10));
    time.run(100);
    expect(log.mock.calls.map(([error]) => error.code)).toEqual(['listener']);
    log.mockRestore();
  });
});

test('a transport carries one session at a time, and a forgotten await is named', () => {
  const { a, forward, clocks } = pair();
  const options = { transport: forward, controller: fixed(), clock: clocks[0] };
  expect(() => createSession(options)).toThrow('the transport has a session already');
  a.close();
  expect(createSession(options).closed).toBe(false);
  expect(() => createSession({ ...options, transport: Promise.resolve(forward) })).toThrow('got a promise');
});
