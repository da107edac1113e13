import { expect, it } from 'vitest';
import { decodeText } from './text.js';
import { toBitrate, toBytes, toMs, toShare } from './units.js';

it.each([
  [
    1e7,
    toBitrate,
    ['10Mbps', '10 Mbit/s', '10mbps', ' 10 MBPS ', '10Mb/s', '10M', '1e4 kbit / s', '10 megabits per second'],
  ],
  [1100, toMs, ['1.1s', '1100ms', '1100 msec', '1.1 Seconds', '1100000µs', '1.1\u00a0s']],
  [5_400_000, toMs, ['90min', '1.5h', '1.5 hours']],
  [150_000, toBytes, [150_000, '150000', '150kB', '150 KB', '150kb', '0.15 megabytes']],
  [2048, toBytes, ['2KiB']],
  [0.015, toShare, [0.015, '0.015', '1.5%', '1.5 percent', '15000ppm']],
])('reads %d in its usual spellings', (value, convert, spellings) => {
  expect(spellings.map(convert)).toEqual(spellings.map(() => value));
});

it.each([
  [25, toMs, '25 has no unit; write "25ms" or "25s"'],
  ['25', toBitrate, 'has no unit'],
  ['5m', toMs, '"m" is not a unit of a time'],
  ['5ms', toBitrate, 'not a unit of a bitrate'],
  ['1,5s', toMs, 'ambiguous'],
  ['1 000 kbps', toBitrate, 'ambiguous'],
  ['1MB/s', toBitrate, 'may mean bytes'],
  ['1Mb', toBytes, 'may mean bits'],
  ['1e999s', toMs, 'is not a time'],
  ['fast', toBitrate, 'write a number and a unit'],
])('refuses %j', (value, convert, problem) => {
  expect(() => convert(value)).toThrow(problem);
});

it('reads the same text from UTF-8 and UTF-16, with or without a mark, with any line ending', () => {
  for (const text of ['a: 5µs\r\nb\rc\n', '\uFEFFa: 5µs\nb\nc\n']) {
    for (const bytes of [Buffer.from(text), Buffer.from(text, 'utf16le'), Buffer.from(text, 'utf16le').swap16()]) {
      expect(decodeText(bytes)).toBe('a: 5µs\nb\nc\n');
    }
  }
  expect(() => decodeText(Uint8Array.of(0x1f, 0x8b, 8, 0), 'a.gz')).toThrow('a.gz: this is not UTF-8 or UTF-16 text');
});
