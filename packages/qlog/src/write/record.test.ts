import { note } from '@paceline/core';
import { describe, expect, it, vi } from 'vitest';
import { fixed, lossy, pair, seededRandom } from '../../../core/src/testing/pair.js';
import { readLog, record } from '../index.js';

const recordsOf = (text) =>
  text
    .split('\u001e')
    .slice(1)
    .map((json) => JSON.parse(json));
const named = (text, name) => recordsOf(text).filter((event) => event.name === name);

function call(options, link = {}) {
  const ends = pair(link);
  const recording = record(ends.a, options);
  ends.time.every(10, () => ends.a.send(new TextEncoder().encode('a secret '.repeat(100))));
  return { ...ends, recording };
}

it('logs every packet, its fate and its arrival as the controller saw them', () => {
  const { time, a, forward, controller, recording } = call();
  forward.route = lossy(0.1, seededRandom(1));
  time.run(5000);
  const log = readLog(recording.text());
  expect(log.sent.map(({ sentAtMs, bytes }) => [sentAtMs, bytes])).toEqual(
    controller.sent.map(({ sentAtMs, bytes }) => [sentAtMs, bytes]),
  );
  expect(controller.lost.length).toBeGreaterThan(20);
  expect(log.sent.flatMap(({ isLost }, index) => (isLost ? index : []))).toEqual(
    controller.lost.map(({ sequence }) => sequence),
  );
  for (const { sequence, arrivedAtMs } of controller.acked)
    expect(log.sent[sequence].arrivedAtMs).toBeCloseTo(arrivedAtMs, 2);
  const fates = (fate) => log.messages.filter((message) => message.fate === fate).length;
  expect(a.stats().messages).toMatchObject({ delivered: fates('delivered'), lost: fates('lost') });
  expect(recording.text()).not.toContain('secret');
});

it('changes nothing that the session sends', () => {
  const run = (isRecorded) => {
    const { time, a, forward } = pair({ controller: fixed({ pacingBitrate: 1e6 }) });
    if (isRecorded) record(a);
    time.every(33, () => a.send(new Uint8Array(3000)));
    time.run(2000);
    return forward.sent.map(({ atMs, datagram }) => [atMs, datagram.slice(0, 16).join()]);
  };
  expect(run(true)).toEqual(run(false));
});

it("has the shapes of qlog 0.3's header and standard events, in order of time", () => {
  const { time, a, b, forward, recording } = call(
    { title: 'A call' },
    { controller: fixed({ windowBytes: 1e5 + 0.5 }) },
  );
  forward.route = lossy(0.1, seededRandom(1));
  b.send(new Uint8Array(10));
  time.run(1000);
  a.close('goodbye');
  const text = recording.text();
  const [heading, ...events] = recordsOf(text);
  expect(heading).toMatchObject({
    qlog_version: '0.3',
    qlog_format: 'JSON-SEQ',
    title: 'A call',
    trace: { vantage_point: { type: 'unknown' }, common_fields: { time_format: 'relative' } },
  });
  const times = events.map((event) => event.time);
  expect(times).toEqual(times.toSorted((x, y) => x - y));
  const header = { packet_type: '1RTT', packet_number: expect.any(Number) };
  expect(named(text, 'transport:packet_sent')[0].data).toMatchObject({ header, raw: { length: 940 } });
  expect(named(text, 'transport:packet_received')[0].data).toEqual({ header, raw: { length: 50 } });
  expect(named(text, 'transport:packet_received')[1].data.frames[0]).toMatchObject({ frame_type: 'ack' });
  expect(named(text, 'recovery:packet_lost')[0].data).toEqual({ header });
  expect(named(text, 'recovery:metrics_updated').at(-1).data).toMatchObject({
    min_rtt: 40,
    congestion_window: 100_001,
  });
  expect(events.at(-1).data).toEqual({ new: 'closed', reason: 'goodbye' });
});

it("logs swaps, figures, the media's notes and the application's", () => {
  const { time, a, recording } = call();
  time.run(1005);
  a.setController({ ...fixed({ figures: () => ({ gain: 2 }) }), name: 'next' });
  time.run(201);
  note(a, 'frame_sent', { key: true });
  recording.note('muted');
  const text = recording.text();
  expect(named(text, 'paceline:controller_set').map(({ time, data }) => [time, data.name])).toEqual([
    [0, 'fixed'],
    [1005, 'next'],
  ]);
  expect(named(text, 'paceline:state_updated').at(-1).data.figures).toEqual({ gain: 2 });
  expect(recordsOf(text).slice(-2)).toEqual([
    { time: 1206, name: 'media:frame_sent', data: { key: true } },
    { time: 1206, name: 'app:muted', data: {} },
  ]);
});

it('logs how long the transport refused datagrams', () => {
  const { time, forward, recording } = call();
  time.run(95);
  forward.isFull = true;
  time.run(55);
  forward.isFull = false;
  forward.listener.onWritable();
  expect(named(recording.text(), 'paceline:transport_blocked')).toMatchObject([{ time: 150, data: { duration: 50 } }]);
});

describe('keeps only the newest of a long call', () => {
  it('by age', () => {
    const { time, recording } = call({ maxAgeMs: 5000 });
    time.run(20_000);
    const { fromMs, toMs } = readLog(recording.text());
    expect(toMs).toBe(20_000);
    expect(fromMs).toBeLessThanOrEqual(15_000);
    expect(fromMs).toBeGreaterThan(12_000);
  });

  it('by memory, however large its notes', () => {
    const { time, recording } = call({ maxBytes: 200_000 });
    time.every(100, () => recording.note('large', { text: 'x'.repeat(10_000) }));
    time.run(20_000);
    expect(named(recording.text(), 'app:large').length).toBeLessThan(13);
    expect(readLog(recording.text()).toMs).toBe(20_000);
  });
});

it('gives a sink all of the log, whatever is kept', () => {
  const pieces = [];
  const { time, a, controller } = call({ maxBytes: 0, sink: (text) => pieces.push(text) });
  time.run(10_000);
  expect(pieces.length).toBeGreaterThanOrEqual(10);
  a.close();
  const log = readLog(pieces.join(''));
  expect(log).toMatchObject({ fromMs: 0, toMs: 10_000, damagedRecords: 0 });
  expect(log.sent).toHaveLength(controller.sent.length);
  expect(log.sent.filter(({ ackedAtMs }) => ackedAtMs !== undefined)).toHaveLength(controller.acked.length);
});

it('reports a sink that fails once, and goes on', () => {
  const error = vi.spyOn(console, 'error').mockImplementation(() => {});
  const { time, a, recording } = call({
    sink() {
      throw new Error('disk full');
    },
  });
  time.run(3000);
  expect(error.mock.calls.map(([{ cause }]) => cause.message)).toEqual(['disk full']);
  error.mockRestore();
  expect(a.closed).toBe(false);
  expect(readLog(recording.text()).toMs).toBe(3000);
});

it('stops, leaves no timer or listener, and lets another recording begin', () => {
  const { time, a, clocks, recording } = call();
  expect(() => record(a)).toThrow('being recorded already');
  time.run(500);
  recording.stop();
  const next = record(a);
  time.run(500);
  recording.stop();
  expect(a.listenerCount('fate')).toBe(1);
  a.close();
  expect(clocks[0].timers.size).toBe(0);
  expect([recording, next].map((own) => readLog(own.text()).toMs)).toEqual([500, 500]);
});

it('names a wrong argument', () => {
  const { a } = pair();
  for (const wrong of [undefined, {}, a.channel(1)]) expect(() => record(wrong)).toThrow('session must be a session');
  expect(() => record(a, { maxAge: 1 })).toThrow('record has no option "maxAge"');
  expect(() => record(a, { maxBytes: -1 })).toThrow('maxBytes must be');
  expect(() => record(a, { sink: process.stdout })).toThrow('sink must be a function');
});
