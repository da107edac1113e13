import { expect, it } from 'vitest';
import { diagnose, readLog, rebuildLink } from '../index.js';
import { recordedCall } from '../testing/calls.js';

const { text } = recordedCall({ duration: '2s' });
const whole = readLog(text);
const records = text.split('\n');

it('reads a log that is cut at any place as far as it goes', () => {
  const sentEnds = [...text.matchAll(/packet_sent.*/g)].map((match) => match.index + match[0].length);
  for (let end = text.indexOf('packet_sent'); end < text.length; end += 997) {
    const log = readLog(text.slice(0, end));
    expect(log.sent).toHaveLength(sentEnds.filter((sentEnd) => sentEnd <= end).length);
    expect(log.damagedRecords).toBe(0);
    expect(diagnose(log).timeline.length).toBeGreaterThan(0);
  }
  expect([whole.isCutShort, readLog(text.slice(0, -9)).isCutShort]).toEqual([false, true]);
});

it.each([
  '{"time":1,',
  'null',
  '{"time":1e300,"name":"a:b"}',
  '{"time":0,"name":"transport:packet_sent","data":{"raw":{"length":"many"}}}',
  '{"time":0,"name":"paceline:message_fate"}',
])('skips the damaged record %s', (damage) => {
  const log = readLog(records.toSpliced(2, 0, `\u001e${damage}`).join('\n'));
  expect(log).toEqual({ ...whole, damagedRecords: 1 });
});

it('reads a log that has lost its separators', () => {
  expect(readLog(text.replaceAll('\u001e', '').replaceAll('\n', '\r\n'))).toEqual(whole);
});

it.each([
  ['', 'does not begin with a qlog header'],
  [records.slice(1).join('\n'), 'does not begin with a qlog header'],
  [records[0], 'ends before its first event'],
  [text.replace('"paceline_log_version":1', '"paceline_log_version":2'), 'has version 2'],
  ['\u001e{"qlog_version":"0.3","trace":{}}', "another program's qlog"],
])('refuses what is no log of ours, case %#', (wrong, message) => {
  expect(() => readLog(wrong)).toThrow(message);
});

it("cannot rebuild a link from the receiver's log", () => {
  const log = readLog(recordedCall({ duration: '2s', end: 'receiver' }).text);
  expect(log.received.length).toBeGreaterThan(50);
  expect(() => rebuildLink(log)).toThrow('record the end that sends');
});
