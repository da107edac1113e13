import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { fromWebTransport } from './adapter.js';
import { mockWebTransport, settle } from './testing/mock.js';

const spyListener = () => ({ onDatagram: vi.fn(), onWritable: vi.fn(), onClose: vi.fn() });

function attach(mock = mockWebTransport()) {
  const transport = fromWebTransport(mock.webTransport);
  const listener = spyListener();
  transport.listen(listener);
  return { mock, transport, listener };
}

async function open(mock = mockWebTransport()) {
  const attached = attach(mock);
  mock.ready.resolve();
  await settle();
  return attached;
}

function fill(transport) {
  let taken = 0;
  while (taken < 1000 && transport.send(Uint8Array.of(taken))) taken++;
  return taken;
}

it('names its argument when that is no WebTransport', () => {
  expect(() => fromWebTransport('https://example.com')).toThrow('webTransport must be a WebTransport');
  expect(() => fromWebTransport(undefined)).toThrow('got undefined');
});

describe('before the handshake', () => {
  it('refuses datagrams, and says when it will take them', async () => {
    const { mock, transport, listener } = attach();
    expect(transport.send(Uint8Array.of(1))).toBe(false);
    mock.ready.resolve();
    await settle();
    expect(listener.onWritable).toHaveBeenCalledOnce();
    expect(transport.send(Uint8Array.of(2))).toBe(true);
    await settle();
    expect(mock.written).toEqual([Uint8Array.of(2)]);
  });

  it('reports a failed handshake once, though two promises reject', async () => {
    const { mock, listener } = attach();
    const error = new Error('Opening handshake failed');
    mock.ready.reject(error);
    mock.closed.reject(error);
    await settle();
    expect(listener.onClose.mock.calls).toEqual([[error]]);
  });

  it('repeats an early close, which fails-components ignores', async () => {
    const { mock, transport } = attach();
    transport.close();
    mock.ready.resolve();
    await settle();
    expect(mock.closeCalls).toBe(2);
    expect(transport.send(Uint8Array.of(1))).toBe(false);
  });
});

describe('the differences between stacks', () => {
  it('prefers createWritable, and never touches the writable that fails-components warns of', async () => {
    const mock = mockWebTransport();
    const { datagrams } = mock.webTransport;
    const { writable } = datagrams;
    datagrams.createWritable = () => writable;
    Object.defineProperty(datagrams, 'writable', { get: () => expect.unreachable() });
    (await open(mock)).transport.send(Uint8Array.of(1));
    await settle();
    expect(mock.written).toHaveLength(1);
  });

  it.each(['HighWaterMark', 'MaxBufferedDatagrams'])('raises limits of 1 that are named *%s', (suffix) => {
    const { mock } = attach(mockWebTransport({ [`incoming${suffix}`]: 1, [`outgoing${suffix}`]: 1 }));
    expect(mock.webTransport.datagrams[`incoming${suffix}`]).toBeGreaterThanOrEqual(256);
    expect(mock.webTransport.datagrams[`outgoing${suffix}`]).toBeGreaterThan(1);
  });

  it("lengthens outgoingMaxAge, since Chromium's default expires the tail of a burst", () => {
    const { mock } = attach(mockWebTransport({ outgoingMaxAge: null }));
    expect(mock.webTransport.datagrams.outgoingMaxAge).toBe(200);
  });

  it('adds no setting that a stack lacks, and survives one that is read-only', () => {
    const mock = mockWebTransport();
    Object.defineProperty(mock.webTransport.datagrams, 'outgoingMaxAge', { get: () => null });
    attach(mock);
    expect(Object.keys(mock.webTransport.datagrams)).toEqual(['readable', 'writable', 'maxDatagramSize']);
  });

  it('does without getStats and congestionControl, which are absent or wrong', async () => {
    const mock = mockWebTransport();
    for (const name of ['getStats', 'congestionControl']) {
      Object.defineProperty(mock.webTransport, name, { get: () => expect.unreachable() });
    }
    expect((await open(mock)).transport.send(Uint8Array.of(1))).toBe(true);
  });

  it.each([
    [1024, 1024],
    [900, 900],
    [1203, 1200],
    [16_384, 1200],
    [0, 1024],
    [undefined, 1024],
  ])('follows a maxDatagramSize that turns %s, as %d', async (claimed, expected) => {
    const { mock, transport } = await open();
    mock.webTransport.datagrams.maxDatagramSize = claimed;
    expect(transport.maxDatagramSize).toBe(expected);
  });

  it.each([
    ['reliable-only', 1],
    ['supports-unreliable', 0],
    [undefined, 0],
  ])('warns of a fallback to HTTP/2: when reliability turns %s, %d times', async (reliability, times) => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const { mock } = attach();
    Object.assign(mock.webTransport, { reliability });
    mock.ready.resolve();
    await settle();
    expect(warn.mock.calls).toEqual(Array(times).fill([expect.stringContaining('HTTP/2')]));
  });

  it("keeps a burst within Firefox's queue of 10, and takes the rest a moment later", async () => {
    vi.stubGlobal('navigator', { userAgent: 'Mozilla/5.0 (X11; Linux x86_64; rv:153.0) Gecko/20100101 Firefox/153.0' });
    const now = vi.spyOn(performance, 'now').mockReturnValue(1000);
    onTestFinished(() => [vi.unstubAllGlobals(), now.mockRestore()]);
    const { transport, listener } = await open();
    expect(fill(transport)).toBe(8);
    await settle();
    listener.onWritable.mockClear();
    expect(fill(transport)).toBe(0);
    now.mockReturnValue(1004);
    await vi.waitUntil(() => listener.onWritable.mock.calls.length, { interval: 2 });
    expect(fill(transport)).toBe(8);
  });

  it("counts QUIC's headers and tag on top of UDP's", () => {
    expect(attach().transport.overheadBytes).toBeGreaterThan(28 + 16);
  });
});

describe('sending', () => {
  it('takes a burst though desiredSize is 1, and bounds it by unresolved writes', async () => {
    const { mock, transport, listener } = await open();
    const resume = mock.stall();
    expect(fill(transport)).toBe(32);
    await settle();
    expect(listener.onWritable).not.toHaveBeenCalled();
    resume();
    await settle();
    expect(listener.onWritable).toHaveBeenCalledOnce();
    expect(mock.written.map(([byte]) => byte)).toEqual([...Array(32).keys()]);
    expect(fill(transport)).toBe(32);
  });

  it.each([Uint8Array, Buffer])('hands over a copy, which fails-components does not make', async (kind) => {
    const { mock, transport } = await open();
    const bytes = kind.from([1, 2, 3, 4]);
    transport.send(bytes.subarray(1, 3));
    bytes.fill(0);
    await settle();
    expect([...new Uint8Array(mock.written[0].buffer)]).toEqual([2, 3]);
  });

  it('throws on an oversized datagram, which a stack would lose in silence', async () => {
    const { mock, transport } = await open();
    expect(transport.send(new Uint8Array(1200))).toBe(true);
    expect(() => transport.send(new Uint8Array(1201))).toThrow('from 0 to 1200, got 1201');
    // A limit that shrinks after it was read is not the caller's fault.
    mock.webTransport.datagrams.maxDatagramSize = 1100;
    expect(transport.send(new Uint8Array(1200))).toBe(true);
  });

  it('refuses after the peer has closed, though rwebtransport would resolve the write', async () => {
    const { mock, transport } = await open();
    mock.closed.resolve({ closeCode: 0 });
    await settle();
    expect(transport.send(Uint8Array.of(1))).toBe(false);
  });
});

describe('receiving', () => {
  it('keeps the order of a batch', async () => {
    const { mock, listener } = await open();
    const batch = Array.from({ length: 40 }, (_, i) => Uint8Array.of(i));
    batch.forEach(mock.arrive);
    await settle();
    expect(listener.onDatagram.mock.calls.flat()).toEqual(batch);
  });

  it('delivers what came before anyone listened, an empty datagram included', async () => {
    const mock = mockWebTransport();
    const transport = fromWebTransport(mock.webTransport);
    const early = [new Uint8Array(), Uint8Array.of(7)];
    early.forEach(mock.arrive);
    await settle();
    const listener = spyListener();
    transport.listen(listener);
    await settle();
    expect(listener.onDatagram.mock.calls.flat()).toEqual(early);
  });
});

describe('the end', () => {
  it('is clean when the streams fail on a clean close', async () => {
    const { mock, transport, listener } = await open();
    transport.send(Uint8Array.of(1));
    mock.failStreams(new Error('The session is closed'));
    mock.closed.resolve({ closeCode: 0 });
    await settle();
    expect(listener.onClose.mock.calls).toEqual([[undefined]]);
  });

  it('comes after the datagrams that came with it', async () => {
    const { mock, listener } = await open();
    for (let i = 0; i < 20; i++) mock.arrive(Uint8Array.of(i));
    mock.closed.resolve({ closeCode: 0 });
    await settle();
    expect(listener.onDatagram).toHaveBeenCalledTimes(20);
    expect(listener.onClose.mock.calls).toEqual([[undefined]]);
  });

  it('is one error, and a hang-up, when writes fail', async () => {
    const { mock, transport, listener } = await open();
    const error = new Error('write failed');
    mock.failWrites(error);
    fill(transport);
    await settle();
    expect(listener.onClose.mock.calls).toEqual([[error]]);
    expect(mock.closeCalls).toBe(1);
  });

  it('is an Error whatever the stack rejects with, even for a late listener', async () => {
    const mock = mockWebTransport();
    const transport = fromWebTransport(mock.webTransport);
    mock.closed.reject('gone');
    await settle();
    const listener = spyListener();
    transport.listen(listener);
    await settle();
    expect(listener.onClose.mock.calls).toEqual([[new Error('gone')]]);
  });

  it.each([
    ['cleanly', (mock) => mock.closed.resolve({ closeCode: 0 }), undefined],
    ['in error', (mock) => mock.closed.reject(new Error('lost')), new Error('lost')],
  ])('is reported, not thrown, when it came %s before createWritable', async (_, end, error) => {
    const createWritable = () => {
      throw new DOMException('The transport is closed', 'InvalidStateError');
    };
    const mock = mockWebTransport({ createWritable });
    end(mock);
    const { transport, listener } = await open(mock);
    expect(transport.send(Uint8Array.of(1))).toBe(false);
    await vi.waitUntil(() => listener.onClose.mock.calls.length, { interval: 2 });
    expect(listener.onClose.mock.calls).toEqual([[error]]);
  });

  it('leaves no reader, writer or callback after close', async () => {
    const { mock, transport, listener } = await open();
    const resume = mock.stall();
    fill(transport);
    mock.arrive(Uint8Array.of(1));
    transport.close();
    transport.close();
    resume();
    mock.closed.resolve({ closeCode: 0 });
    await settle();
    const { readable, writable } = mock.webTransport.datagrams;
    expect([readable.locked, writable.locked, mock.closeCalls]).toEqual([false, false, 1]);
    for (const callback of Object.values(listener)) expect(callback).not.toHaveBeenCalled();
  });

  it('lets the last writes leave before it hangs up, but does not wait for ever', async () => {
    const [moving, stuck] = [await open(), await open()];
    stuck.mock.stall();
    for (const { mock, transport } of [moving, stuck]) {
      transport.send(Uint8Array.of(1));
      transport.close();
      expect(mock.closeCalls).toBe(0);
    }
    await settle();
    expect([moving.mock.written.length, moving.mock.closeCalls]).toEqual([1, 1]);
    await vi.waitUntil(() => stuck.mock.closeCalls === 1, { timeout: 20_000 });
  });

  it('survives a stack whose close throws', async () => {
    const { mock, transport } = await open();
    mock.webTransport.close = () => expect.unreachable();
    expect(() => transport.close()).not.toThrow();
  });
});

describe("rwebtransport's core", () => {
  function withCore(overrides = {}) {
    const mock = mockWebTransport();
    const core = { closed: mock.closed, sendDatagram: vi.fn(async () => {}), setDatagramSink: vi.fn(), ...overrides };
    Object.assign(mock.webTransport, { core, remotePort: 50_000 });
    return { mock, core };
  }

  it('takes writes side by side, as many as a stream would', async () => {
    const { mock, core } = withCore();
    expect(fill((await open(mock)).transport)).toBe(32);
    expect(core.sendDatagram).toHaveBeenCalledTimes(32);
    await settle();
    expect(mock.written).toEqual([]);
  });

  it('delivers what waited in the stream, then a batch too large for it, and nothing after close', async () => {
    const { mock, core } = withCore();
    const [early, ...batch] = Array.from({ length: 200 }, (_, i) => Uint8Array.of(i));
    mock.arrive(early);
    const { transport, listener } = await open(mock);
    const [sink] = core.setDatagramSink.mock.lastCall;
    batch.forEach(sink);
    transport.close();
    sink(early);
    expect(listener.onDatagram.mock.calls.flat()).toEqual([early, ...batch]);
  });

  it('is left alone if a part of it is missing', async () => {
    const { mock } = withCore({ setDatagramSink: undefined });
    (await open(mock)).transport.send(Uint8Array.of(1));
    await settle();
    expect(mock.written).toEqual([Uint8Array.of(1)]);
  });

  it('causes no rejection in the promise that the server leaves unhandled', async () => {
    const { mock } = withCore();
    const unhandled = mock.webTransport.closed.finally(() => {});
    const { listener } = await open(mock);
    const error = new Error('idle timeout');
    mock.closed.reject(error);
    await expect(unhandled).resolves.toMatchObject({ reason: 'idle timeout' });
    expect(listener.onClose.mock.calls).toEqual([[error]]);
  });
});
