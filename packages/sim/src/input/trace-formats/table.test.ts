import { expect, it } from 'vitest';
import { parseTrace } from '../trace.js';
import { splitTracePath } from './path.js';

const read = (text, options = '') => parseTrace(text, 'a', splitTracePath(`a${options}`).options);
const pairs = (text, options) => read(text, options).segments.map(({ durationMs, bitrate }) => [durationMs, bitrate]);

it.each([
  ['0.0\t4.04\n0.5\t4.79\n1.0\t0\n'],
  ['  0.0   4.04\r\n 0.5   4.79\r\n\r\n1 0'],
  ['0,0 4,04\n0,5 4,79\n1,0 0'],
  ['０ ４．０４\n0.5 4.79\n1 0'],
  ['time_s,rate_mbps\n-,-\n0,4.04\n0.5,4.79\n1,0'],
  ['time_s,4G_kbps,5G_kbps\n0,4040,1\n0.5,4790,1\n1,0,1', '#rate=2'],
  ['0, 4.04\n.5, 4.79\n1, 0'],
  ['# A bus ride in Oslo\n10 4.04\n10.5 4.79\n11 0'],
  ['1700000000000 4.04\n1700000000500 4.79\n1700000001000 0'],
  ['# time_ms kbps\n0 4040\n500 4790\n1000 0'],
  ['time (s)  rate (Mbit/s)\n0 4.04\n0.5 4.79\n1 0'],
  ['time_s,throughput_mbps\n0,4.04\n0.5,4.79\n1,0'],
  ['timeMs,bitsPerSecond\n0,4.04e6\n500,4790000\n1000,0'],
  ['t [us]|bytes/s\n0|505000\n500000|598750\n1000000|0'],
  ['sep=;\nDrive 3;;\n\nZeit [s];Rate [kbit/s];\n0;4.040,0;\n0,5;4.790,0;\n;;\n1;0;'],
  ['"seconds","note","kbps"\n0,"a, ""b""\nc","4,040"\n0.5,,"4,790"\n1,,0'],
  [',time,rate\n,s,Mbps\n0,0,4.04\n1,0.5,4.79\n2,1,0'],
  ['time,rate\n0 ms,4.04 Mbps\n500 ms,4790 kbit/s\n1 s,0 bps'],
  ['duration_ms,capacity_kbps,rtt_ms,loss_rate\n500,4040,30,0\n500,4790,30,0\n500,0,30,0'],
  ['seconds,Mbps\n1,0\n0.5,4.79\n0,4.04'],
  ['seconds,Mbps\n0,4.04\nseconds,Mbps\n0.5,4.79\n1,0'],
  ['0 x 4040\n500 y 4790\n1000 z 0', '#time=1,timeUnit=ms,rate=3,unit=kbps'],
  ['time_s,MB/s\n0,0.505\n0.5,0.59875\n1,0', '#unit=8Mbps'],
  ['time_ms;kbps\n0;4.040\n500;4.790\n1000;0', '#decimal=comma'],
  ['time_s,DL_bitrate,UL_bitrate\n0,4040,1\n0.5,4790,1\n1,0,1', '#rate=dl_bitrate,unit=kbps'],
])('reads %j', (text, options) => {
  expect(pairs(text, options)).toEqual([
    [500, 4_040_000],
    [500, 4_790_000],
    [500, 0],
  ]);
  expect(read(text, options).warnings).toBeUndefined();
});

it.each([
  ['2024-02-29T23:59:59Z', '2024-03-01T01:00:01+01:00'],
  ['2024-03-01 14:05:09.250', '2024-03-01 14:05:11.25'],
  ['2019.12.16_13.40.59', '2019.12.16_13.41.01'],
  ['20191216134059', '20191216134101'],
  ['01/02/2024 23:59:59', '02/02/2024 00:00:01'],
  ['1/2/2024 11:59:59 PM', '1/3/2024 12:00:01 AM'],
  ['31.12.23 23:59:59', '01.01.24 00:00:01'],
  ['Fri, 01 Mar 2024 14:05:09 GMT', 'Fri, 01 Mar 2024 14:05:11 GMT'],
  ['1 Mar 2024 14:05:09', '1 Mar 2024 14:05:11'],
  ['23:59:59', '00:00:01'],
  ['59:59.5', '60:01.5'],
  ['1700000000.5', '1700000002.5'],
  ['1700000000000000', '1700000002000000'],
  ['45352.5', '45352.50002314815'],
])('finds 2 s between %s and %s', (first, second) => {
  expect(pairs(`Timestamp\tMbps\n${first}\t1\n${second}\t2`)[0]).toEqual([2000, 1e6]);
});

it('joins a column of dates to one of times', () => {
  expect(pairs('Date,Time,Mbps\n2024-03-01,10:00:00,1\n2024-03-02,10:00:01,2')[0]).toEqual([86_401_000, 1e6]);
});

it('shares a second among the rows that have it', () => {
  expect(pairs('0 1\n0 2\n1 3\n2 4').map(([durationMs]) => durationMs)).toEqual([500, 500, 1000, 1000]);
});

it.each([
  ['time_s,Mbps\n0,1\n1,-\n2,3\nTotal,4', 'skipped: 2, first on line 3'],
  ['NaN 1\n1 1\n2 1', 'skipped: 1, first on line 1'],
  ['time,Mbps\n0,1\n1,2', '"time" has no unit, and is read as seconds'],
  ['0 1\n1 1\n2 1\n600 1', 'no row follows line 3 for 598s'],
  ['0 1\n500 2\n1000 1', 'its rows are 500s apart'],
])('warns about %j', (text, warning) => {
  expect(read(text).warnings.join()).toContain(warning);
});

it.each([
  [
    'Timestamp,Speed,DL_bitrate,UL_bitrate\n0,50,1,2',
    '',
    'could be the rate: "DL_bitrate", "UL_bitrate"; give its name or number after the path, as in #rate=DL_bitrate',
  ],
  ['Timestamp,DL_bitrate,UL_bitrate\n0,1,2', '#rate=DL_bitrate', 'the unit of "DL_bitrate" is unknown'],
  ['time,DL_bitrate\n0,1', '#rate=DL_bitrat', 'did you mean "DL_bitrate"?'],
  ['time,Mbps\n0,1\n500,2', '', 'the unit of "time" is unknown'],
  ['time_s,rtt_ms\n0,12\n1,14', '', 'no column is named like a rate'],
  ['time_s,MB/s\n0,1', '', 'may mean bits or bytes'],
  ['time_s\tkbps\n0\t4,040\n1\t4,790', '', 'the mark in "4,040" may be for decimals or for thousands'],
  ['time_s,Mbps\n0,4,04\n1,4,79', '', 'a:2: this row has 3 cells'],
  ['0 1\n2 1\n1 1', '', 'a:3: time goes backwards, from "2" to "1"'],
  ['0 1\n1 -1', '', 'a:2: "-1" is not a rate'],
  ['0 1.5\n1 1,25', '', 'a:2: "1,25" is not a rate'],
  ['0 1\nsoon 1', '', 'a:2: "soon" is not a time'],
  ['time_s,Mbps\nabout 0,1\n1,1', '', 'a:2: "about 0" is not a time'],
  ['#DIV/0!\t1\n1\t1\n2\t1', '', 'a:1: "#DIV/0!" is not a time'],
  ['0 0\n1 0', '', 'nothing can ever pass'],
  ['0 1', '#units=kbps', 'did you mean "unit"?'],
])('refuses %j', (text, options, message) => {
  expect(() => read(text, options)).toThrow(message);
});
