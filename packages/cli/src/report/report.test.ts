import { expect, test } from 'vitest';
import { rowsToCsv } from './csv.js';
import { formatFigure } from './figures.js';
import { tableToText } from './text.js';

test('CSV keeps names as text and numbers as numbers', () => {
  const rows = [
    { name: '=1+1', value: -1 },
    { name: ' @x' },
    { name: 'a,"b"\nc', value: Number.NaN },
    { name: 'x;=y' },
  ];
  expect(rowsToCsv(rows)).toBe('name,value\n\'=1+1,-1\n\' @x,\n"a,""b""\nc",\n"x;=y",\n');
});

test('a table wraps its prose, aligns its numbers, and lets no control character through', () => {
  const columns = [{ title: 'Name' }, { title: 'Rate', numeric: true }];
  const rows = [
    ['a name that is far too long for so narrow a terminal', '1'],
    ['two\n\u001b[2Jlines', '10'],
  ];
  expect(tableToText({ columns, rows }, 36).split('\n')).toEqual([
    'Name                            Rate',
    '──────────────────────────────  ────',
    'a name that is far too long        1',
    'for so narrow a terminal',
    'two [2Jlines                      10',
  ]);
});

test.each([
  [1_234_567, '1.23'],
  [9_999_000, '10.0'],
  [0, '0.000'],
  [{ mean: 2e6, margin: 31e6 }, '2.0 ±31.0'],
  [undefined, '–'],
])('%o bit/s is shown as %s', (value, text) => {
  expect(formatFigure('throughputBitrate', value)).toBe(text);
});
