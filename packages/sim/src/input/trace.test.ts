import { expect, it } from 'vitest';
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
  ['1\n\n5\n4\n', 'lte:4: time goes backwards, from 5 to 4; sort the lines'],
  ['1\n-2\n', 'lte:2: "-2" is not a time;'],
  ['0x10', 'lte:1: "0x10" is not a time;'],
  ['0\n0\n', 'lte: the trace takes no time'],
  ['{\n"uplink": {\n"a": 1,\n}}', 'lte:4: this is not valid JSON;'],
  [alphaRtc([{ duration: 5, capacity: 7 }]).replace('7', 'NaN'), 'lte:7: this is not valid JSON;'],
  ['{}', 'lte: uplink: missing; give an object { trace_pattern }'],
  [alphaRtc([]), 'lte: uplink.trace_pattern: it is empty'],
  [alphaRtc([{ duration: 5, capacity: -1 }]), 'lte: uplink.trace_pattern[0].capacity: -1 is too small'],
  [alphaRtc([{ duration: 5, capacity: 0 }]), 'nothing can ever pass'],
])('names the fault in %j', (text, message) => {
  expect(() => parseTrace(text, 'lte')).toThrow(message);
});

it('refuses a trace past the limit', () => {
  expect(() => parseTrace('1'.repeat(limits.traceFileBytes + 1))).toThrow('over 32 MiB');
});
