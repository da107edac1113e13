import { describe, expect, it } from 'vitest';
import { createNetwork } from '../link/network.js';
import { VirtualClock } from '../time/virtual-clock.js';
import { limits } from './limits.js';
import { parseTrace } from './trace.js';

const alphaRtc = (segments) => JSON.stringify({ type: 'video', uplink: { trace_pattern: segments } }, null, 1);

it('reads mahimahi times through a mark, padding, blank lines and CRLF', () => {
  expect(parseTrace('\uFEFF\r\n 3\t\r\n\r\n3\r\n10')).toEqual({ opportunitiesMs: Float64Array.of(3, 3, 10) });
});

it("carries AlphaRTC's loss and round trip forward", () => {
  const text = alphaRtc([
    { duration: 200, capacity: 500, loss: 0.1, rtt: 80, jitter: 0 },
    { duration: 0, capacity: 1, rtt: 90 },
    { duration: 100, capacity: 0 },
  ]);
  expect(parseTrace(`\uFEFF${text}`).segments).toEqual([
    { durationMs: 200, bitrate: 500_000, lossRate: 0.1, rttMs: 80 },
    { durationMs: 100, bitrate: 0, lossRate: 0.1, rttMs: 90 },
  ]);
});

it.each([
  [' \n', 'lte: the trace is empty;'],
  ['1\n\n5\n4\n', 'lte:4: 4 follows 5, so these are not mahimahi'],
  ['1\n-2\n', 'lte:2: "-2" is not a time;'],
  ['0x10', 'lte:1: "0x10" is not a time;'],
  ['0\n0\n', 'lte: the trace takes no time'],
  ['{\n"uplink": {\n"a": 1\n"b": 2}}', 'lte:4: this is not valid JSON;'],
  [alphaRtc([{ duration: 5, capacity: 7 }]).replace('7', 'NaN'), 'lte:7: this is not valid JSON;'],
  ['{"uplink": 1}', 'lte: uplink: 1 does not belong here; give an object { trace_pattern }'],
  [`{"uplink":\n${'['.repeat(520_000)}`, 'lte:2: it is nested more than 64 deep'],
  ['\u001e{"qlog_version":"0.3","trace":{}}\n', "lte: this is another program's qlog"],
  ['[ ID] Interval   Transfer   Bitrate\n[  5] 0.00-1.00 sec 1 MBytes 8 Mbits/sec', 'run it with --json'],
  ['1 2 '.repeat(20_000), 'lte:1: this line is too long for a table'],
  [alphaRtc([]), 'lte: uplink.trace_pattern: it is empty'],
  [alphaRtc([{ duration: 5, capacity: -1 }]), 'lte: uplink.trace_pattern[0].capacity: -1 is too small'],
  [alphaRtc([{ duration: 5, capacity: 0 }]), 'nothing can ever pass'],
])('names fault %#', (text, message) => {
  expect(() => parseTrace(text, 'lte')).toThrow(message);
});

it('refuses a trace past the limit', () => {
  expect(() => parseTrace('1'.repeat(limits.traceFileBytes + 1))).toThrow('over 32 MiB');
});

it.each(['', 'hello', 'some words\nand more', '{}', '[1, 2]', '12\n12\n16\n14\n', '1 2 3\n4 5 6\n'])(
  'names the formats when it refuses %j, and never says to sort',
  (text) => {
    expect(() => parseTrace(text)).toThrow(/mahimahi.*Mbit\/s.*CSV.*AlphaRTC.*iperf3.*record/);
    expect(() => parseTrace(text)).not.toThrow(/sort/);
  },
);

it.each([
  ['sorted delays', '12\n12\n14\n16\n', 'if these are delays'],
  ['seconds with no rates', '0.0\t\n0.55\t\n1.2\t\n', 'if these are delays or seconds'],
  ['many sorted delays', `${'12\n'.repeat(3000)}17\n`, 'read as 2.12Gbps, which few links have'],
  ['times since 1970', '170000000000\n170000000001\n', 'nothing passes for the first'],
  ['bit/s for Mbit/s', '0 4040000\n1 4790000\n', 'which few links have; check its units'],
  ['a glitch', '0 4\n1 5\n2 8000\n3 4\n', '1 of its 4 rates is over 100 times the median of 4Mbps, first 8Gbps at 2s'],
])('warns of %s', (_, text, warning) => {
  expect(parseTrace(text).warnings.join()).toContain(warning);
});

it.each(['1', '12', '1\n1\n2\n2', '4\n8\n12'])('has no doubt about the constant mahimahi trace %j', (text) => {
  expect(parseTrace(text).warnings).toBeUndefined();
});

it('reads JSON with comments and trailing commas', () => {
  const text =
    '// A trace\n{"url": "a://b", /* [ */ "uplink": {"trace_pattern": [{"duration": 5, "capacity": 70,}, // x\n],},}';
  expect(parseTrace(text)).toEqual({ segments: [{ durationMs: 5, bitrate: 70_000 }] });
});

it('refuses an option that the format would ignore', () => {
  expect(() => parseTrace('1\n2', 'a', { unit: 'kbps' })).toThrow(
    'a: this is a mahimahi trace, which has no option "unit"',
  );
});

describe("AlphaRTC's two readings", () => {
  const text = alphaRtc([
    { duration: 100, capacity: 12_000, loss: 0 },
    { duration: 100, capacity: 0 },
    { duration: 100, capacity: 12_000, loss: 1 },
    { duration: 100, capacity: 12_000 },
  ]);

  /** Sends a packet in the middle of each segment, and gives those that arrive. */
  function arrivals(direction, options) {
    const clock = new VirtualClock();
    const network = createNetwork({ link: { trace: 'a' }, clock, readTrace: () => parseTrace(text, 'a', options) });
    const arrived = [];
    const route = network.route(direction, (segment) => arrived.push(segment));
    for (const segment of [0, 1, 2, 3]) clock.setTimer(50 + 100 * segment, () => route.send(segment, 1500));
    clock.advanceTo(400);
    return arrived;
  }

  it('drops at a capacity of 0, and loses both ways in that segment alone, as its player does', () => {
    expect(arrivals('forward', { player: 'alphartc' })).toEqual([0, 3]);
    expect(arrivals('reverse', { player: 'alphartc' })).toEqual([0, 3]);
  });

  it('otherwise leaves the way back alone, and says so until a player is named', () => {
    expect(arrivals('forward', {})).toEqual([0]);
    expect(arrivals('reverse', {})).toEqual([0, 1, 2, 3]);
    expect(parseTrace(text).warnings.join()).toContain('#player=alphartc');
    expect(parseTrace(text, 'a', { player: 'paceline' }).warnings).toBeUndefined();
  });
});

describe('iperf3', () => {
  const sum = (seconds, bits_per_second, more) => ({ sum: { seconds, bits_per_second, sender: false, ...more } });
  const read = (json, options) => parseTrace(JSON.stringify(json), 'a', options);
  const udp = { test_start: { protocol: 'UDP' } };
  const sent = [sum(1, 9e6, { sender: true })];

  it('reads the intervals, without those omitted or the last sliver', () => {
    const intervals = [sum(1, 1e5, { omitted: true }), sum(1, 4e6), sum(0.5, 0), sum(0.01, 9e7)];
    expect(read({ intervals })).toEqual({
      segments: [
        { durationMs: 1000, bitrate: 4e6 },
        { durationMs: 500, bitrate: 0 },
      ],
    });
  });

  it("prefers the receiver's figures", () => {
    const both = { start: udp, intervals: sent, server_output_json: { intervals: [sum(1, 2e6)] } };
    expect(read(both).segments[0].bitrate).toBe(2e6);
    expect(read({ intervals: sent }).warnings.join()).toContain("the sender's writes");
    expect(() => read({ start: udp, intervals: sent })).toThrow("a UDP sender's rate says nothing");
  });

  it('asks which way is meant of a test of both', () => {
    const intervals = [{ ...sent[0], sum_bidir_reverse: sum(1, 3e6).sum }];
    expect(() => read({ intervals })).toThrow('#rate=sum_bidir_reverse');
    expect(read({ intervals }, { rate: 'sum_bidir_reverse' }).segments[0].bitrate).toBe(3e6);
  });

  it("passes on iperf3's own error", () => {
    expect(() => read({ intervals: [], error: 'unable to connect' })).toThrow('said "unable to connect"');
  });
});
