// A table of times and rates. Each rate holds from its row's time until the next row's.
import { median } from '@paceline/core';
import * as z from 'zod';
import { InputError, quote } from '../error.js';
import { check } from '../explain.js';
import { formatMs } from '../units.js';
import { isValue, readTable, type Table } from './cells.js';
import * as columns from './columns.js';
import { type DecimalMark, findDecimalMark, splitNumber, toNumber } from './numbers.js';
import { isTimestamp, readTimestamps } from './timestamps.js';
import * as types from './types.js';

/** The two columns that are read, and the line of each row. */
interface Readings {
  readonly timeName: string;
  readonly rateName: string;
  readonly lines: number[];
  readonly times: string[];
  readonly rates: string[];
  readonly warnings: string[];
}

/** As the Pensieve, FCC and HSDPA sets have them. */
const PLAIN_NAMES = ['time (s)', 'rate (Mbit/s)'];
const NO_VALUE = /^(|-+|–|n\/?a|#n\/a|nan|null|none)$/i;
const FULL_WIDTH = /[\uff01-\uff5e]/g;
const SUMMARY = /^(total|sum|mean|average|avg|min|max|median|end)\b/i;
/** A count of seconds since 1970 is over this from 2001 on, and so are those of smaller units in turn. */
const LEAST_EPOCH_SECONDS = 1e9;
/** Samples this many units apart could as well be in milliseconds. */
const LEAST_DOUBTFUL_STEP = 10;
const MOST_USUAL_STEP_MS = 15_000;
const GAP_RATIO = 20;
const LEAST_GAP_MS = 10_000;
const decimals = z.enum(['point', 'comma']).optional();

function namesOf({ names, rows }: Table, { time, rate }: types.TraceOptions): readonly string[] {
  if (names) return names;
  const width = Math.max(rows().next().value?.cells.length ?? 0, PLAIN_NAMES.length);
  if (width === PLAIN_NAMES.length && !time && !rate) return PLAIN_NAMES;
  if (time && rate) return Array.from({ length: width }, (_, index) => `${index + 1}`);
  const fix = 'give their numbers and units after the path, as in #time=1,timeUnit=s,rate=2,unit=kbps';
  throw new InputError(
    `it has ${width} columns and no header; if two are times and rates, ${fix}; or ${types.FORMATS}`,
  );
}

function readColumns(table: Table, options: types.TraceOptions): Readings {
  const names = namesOf(table, options);
  const time = options.time ? columns.columnNamed('time', options.time, names) : columns.findTimeColumn(names);
  const rate = options.rate ? columns.columnNamed('rate', options.rate, names) : columns.findRateColumn(names, time);
  const date = names.findIndex((name, index) => index !== time && columns.isDate(name));
  const [timeName = '', rateName = ''] = [names[time], names[rate]];
  const readings: Readings = { timeName, rateName, lines: [], times: [], rates: [], warnings: [] };
  const skippedLines: number[] = [];
  for (const { line, cells } of table.rows()) {
    const [timeCell = '', rateCell = ''] = [cells[time], cells[rate]];
    if (cells.length > names.length) {
      const fix = table.separator === ',' ? 'quote numbers that have a comma, or separate with semicolons' : 'mend it';
      throw new InputError(`this row has ${cells.length} cells, and there are ${names.length} columns; ${fix}`, {
        line,
      });
    }
    if (timeCell === timeName) continue;
    if (NO_VALUE.test(rateCell) || NO_VALUE.test(timeCell) || (SUMMARY.test(cells[0] ?? '') && !isValue(timeCell))) {
      skippedLines.push(line);
      continue;
    }
    readings.lines.push(line);
    readings.times.push(cells[date] && /^\d\d?:/.test(timeCell) ? `${cells[date]} ${timeCell}` : timeCell);
    readings.rates.push(rateCell);
  }
  if (skippedLines.length > 0) {
    readings.warnings.push(
      `rows with no time or no rate were skipped: ${skippedLines.length}, first on line ${skippedLines[0]}`,
    );
  }
  if (readings.lines.length === 0)
    throw new InputError(`no row has a value for ${quote(rateName)}; name another column`);
  return readings;
}

/** A cell's own unit goes before its column's. */
function readQuantity(
  cell: string,
  mark: DecimalMark,
  scaleOf: (unit: string | undefined) => number | undefined,
): number {
  const number = splitNumber(cell);
  return number ? toNumber(number.digits, mark) * (scaleOf(number.unit) ?? NaN) : NaN;
}

function readBitrates({ rateName, rates, lines }: Readings, mark: DecimalMark, { unit }: types.TraceOptions): number[] {
  const scale = unit === undefined ? columns.rateUnitIn(rateName) : columns.bitsPerUnit(unit);
  if (scale === undefined && !splitNumber(rates[0] ?? '')?.unit) {
    const fix = 'give it after the path, as in #unit=kbps, with a comma after any other option';
    throw new InputError(`the unit of ${quote(rateName)} is unknown; ${fix}`);
  }
  return rates.map((cell, row) => {
    const bitrate = readQuantity(cell, mark, (own) => (own === undefined ? scale : columns.rateUnitIn(own)));
    if (bitrate >= 0 && bitrate <= types.MAX_TRACE_BITRATE) return Number(bitrate.toPrecision(15));
    throw new InputError(`${quote(cell)} is not a rate; give a number from 0 up, or leave it empty`, {
      line: lines[row],
    });
  });
}

const stepsOf = (values: readonly number[]): number[] =>
  values.slice(1).map((value, index) => value - (values[index] as number));

/** Milliseconds in a unit of a time column that names none. */
function assumeTimeUnit(values: readonly number[], { timeName, warnings }: Readings): number {
  const [first = 0] = values;
  const step = median(stepsOf(values).map(Math.abs).filter(Boolean)) || 0;
  if (first >= LEAST_EPOCH_SECONDS) return 1000 / 1000 ** Math.floor(Math.log10(first / LEAST_EPOCH_SECONDS) / 3);
  // A spreadsheet counts days since 1900.
  if (first > 30_000 && first < 80_000 && step < 1e-3) return 86_400_000;
  if (step >= LEAST_DOUBTFUL_STEP || columns.isDuration(timeName)) {
    throw new InputError(`the unit of ${quote(timeName)} is unknown; give it after the path, as in #timeUnit=ms`);
  }
  warnings.push(`${quote(timeName)} has no unit, and is read as seconds; add #timeUnit=ms to the path if it is not`);
  return 1000;
}

function readTimesMs(readings: Readings, mark: DecimalMark, { timeUnit }: types.TraceOptions): number[] {
  const { times, timeName, lines } = readings;
  const checked = (values: number[]): number[] => {
    const row = values.findIndex((value) => !Number.isFinite(value));
    if (row < 0) return values;
    const fix = 'give a number, a time of day, or a date and time such as 2024-03-01 14:05:09';
    throw new InputError(`${quote(times[row])} is not a time; ${fix}`, { line: lines[row] });
  };
  if (isTimestamp(times[0] ?? '')) return checked(readTimestamps(times));
  const hasUnits = splitNumber(times[0] ?? '')?.unit !== undefined;
  if (hasUnits) return checked(times.map((cell) => readQuantity(cell, mark, (own = '') => columns.timeUnitIn(own))));
  const values = checked(times.map((cell) => readQuantity(cell, mark, (own) => (own ? NaN : 1))));
  const named = timeUnit === undefined ? columns.timeUnitIn(timeName) : columns.msPerUnit(timeUnit);
  // Without a header, times since 1970 may be in any unit.
  const isEpoch = timeName === PLAIN_NAMES[0] && timeUnit === undefined && (values[0] as number) >= LEAST_EPOCH_SECONDS;
  const scale = named === undefined || isEpoch ? assumeTimeUnit(values, readings) : named;
  return values.map((value) => (columns.isDuration(timeName) ? value : value - (values[0] as number)) * scale);
}

/** Rows with one time, from a clock too coarse for them, share the step to the next. The last takes the usual step. */
function durationsOf(timesMs: readonly number[], { lines, times, warnings }: Readings): number[] {
  const stepsMs = stepsOf(timesMs);
  const back = stepsMs.findIndex((stepMs) => stepMs < 0);
  if (back >= 0) {
    const problem = `time goes backwards, from ${quote(times[back])} to ${quote(times[back + 1])}`;
    throw new InputError(`${problem}; check that this column is the time, and keep one run to a file`, {
      line: lines[back + 1],
    });
  }
  if (stepsMs.length > 0 && !stepsMs.some(Boolean))
    throw new InputError('every row has the same time; name another column, as in #time=2');
  const usualMs = median(stepsMs.filter(Boolean)) || 1000;
  if (usualMs > MOST_USUAL_STEP_MS) {
    warnings.push(
      `its rows are ${formatMs(Math.round(usualMs))} apart; if not, add their unit to the path, as in #timeUnit=ms`,
    );
  }
  const gap = stepsMs.findIndex((stepMs) => stepMs > Math.max(GAP_RATIO * usualMs, LEAST_GAP_MS));
  if (gap >= 0)
    warnings.push(
      `no row follows line ${lines[gap]} for ${formatMs(Math.round(stepsMs[gap] as number))}, so its rate holds for that long`,
    );
  const durationsMs: number[] = [];
  [...stepsMs, usualMs].forEach((stepMs, row) => {
    const sharers = row + 1 - durationsMs.length;
    while (stepMs > 0 && durationsMs.length <= row) durationsMs.push(stepMs / sharers);
  });
  return durationsMs;
}

export function parseTable(text: string, options: types.TraceOptions): types.Trace {
  if (/^\[ *ID\] +Interval/m.test(text)) throw new InputError("this is iperf3's output for people; run it with --json");
  const table = readTable(text.replace(FULL_WIDTH, (character) => character.normalize('NFKC')));
  const readings = readColumns(table, options);
  const decimal = check(decimals, options.decimal, ['decimal']);
  const numbers = isTimestamp(readings.times[0] ?? '') ? readings.rates : [...readings.rates, ...readings.times];
  const mark = decimal ? (decimal === 'comma' ? ',' : '.') : findDecimalMark(numbers, table.separator);
  const bitrates = readBitrates(readings, mark, options);
  const timesMs = readTimesMs(readings, mark, options);
  const hasDurations = columns.isDuration(readings.timeName);
  const isNewestFirst = !hasDurations && timesMs.length > 2 && stepsOf(timesMs).every((stepMs) => stepMs <= 0);
  if (isNewestFirst) for (const list of [timesMs, bitrates, readings.lines]) list.reverse();
  const segments = (hasDurations ? timesMs : durationsOf(timesMs, readings))
    .map((durationMs, row) => ({ durationMs: Math.round(durationMs * 1000) / 1000, bitrate: bitrates[row] as number }))
    .filter(({ durationMs }) => durationMs !== 0);
  if (!segments.every(({ durationMs }) => durationMs > 0 && durationMs <= types.MAX_TRACE_MS)) {
    throw new InputError(
      `a row's duration is negative, or decades long; check the unit of ${quote(readings.timeName)}`,
    );
  }
  if (!types.canCarry(segments)) throw new InputError('nothing can ever pass; check the columns and their units');
  return { segments, warnings: readings.warnings };
}
