// Which columns of a table hold the time and the rate, and in what units.
import { InputError, quote } from '../error.js';
import { suggest } from '../explain.js';
import { toBitrate, toMs } from '../units.js';

const MOST_LISTED = 8;

/** From the surest sign to the weakest. Each is tried on a name's words, in lower case with a space between. */
const RATE_SIGNS = [
  /\b(bit ?rate|throughput|goodput|tput|bandwidth|bw|capacity|[kmg]?i?(b|bits?|bytes?) ?(ps|s|sec|per s\w*))\b/,
  /\b(rate|speed|down|up|down(load|link)|up(load|link)|dl|ul|rx|tx)\b/,
];
const TIME_SIGNS = [
  /\b(time|time ?stamp|date ?time|elapsed|epoch|ts|t|offset|start)\b/,
  /\b(date|duration)\b/,
  /\b([mµun]?s|m?secs?|(milli|micro|nano)?seconds?|min|minutes?)\b/,
];
/** Times and rates, but of something else. */
const OTHER_FIGURE = /\b(rtt|delay|latency|ping|jitter|loss|error|frame|round trip|zone)\b/;

const wordsOf = (name: string): string =>
  name
    .replace(/(\p{Ll}{2})(\p{Lu})/gu, '$1 $2')
    .replace(/[^\p{L}\d]+/gu, ' ')
    .toLowerCase()
    .trim();

const list = (names: readonly string[]): string =>
  names.slice(0, MOST_LISTED).map(quote).join(', ') + (names.length > MOST_LISTED ? ', …' : '');

export const isDuration = (name: string): boolean => /\bduration\b/.test(wordsOf(name));
export const isDate = (name: string): boolean => wordsOf(name) === 'date';

/** A column by its name, or by its number from 1. */
export function columnNamed(option: string, wanted: string, names: readonly string[]): number {
  const byName = [names.indexOf(wanted), names.map(wordsOf).indexOf(wordsOf(wanted))].find((index) => index >= 0);
  const index = byName ?? Number(wanted) - 1;
  if (names[index] !== undefined) return index;
  throw new InputError(`${option}: there is no column ${quote(wanted)}; ${suggest(wanted, names.slice(0, 50))}`);
}

function findColumn(option: string, names: readonly string[], signs: readonly RegExp[], taken?: number): number {
  const free = names.flatMap((name, index) => (index === taken || name === '' ? [] : [{ name, index }]));
  const eligible = free.filter(({ name }) => !OTHER_FIGURE.test(wordsOf(name)));
  const matches = signs.map((sign) => eligible.filter(({ name }) => sign.test(wordsOf(name))));
  const found =
    matches.find((columns) => columns.length > 0) ?? (taken !== undefined && eligible.length === 1 ? eligible : []);
  if (found.length === 1) return found[0]?.index as number;
  const [example] = found;
  const problem = example
    ? `several columns could be the ${option}: ${list(found.map(({ name }) => name))}`
    : `no column is named like a ${option}: ${list(free.map(({ name }) => name))}`;
  const name = example && /^[\w.-]{1,40}$/.test(example.name) ? example.name : (example?.index ?? 0) + 1;
  throw new InputError(`${problem}; give its name or number after the path, as in #${option}=${name}`);
}

export const findRateColumn = (names: readonly string[], timeColumn?: number): number =>
  findColumn('rate', names, RATE_SIGNS, timeColumn);

/** "Mbit/s" has the word "s", but is no time. */
export function findTimeColumn(names: readonly string[]): number {
  const others = names.map((name) => (RATE_SIGNS[0]?.test(wordsOf(name)) ? '' : name));
  return findColumn('time', others, TIME_SIGNS);
}

/** A unit alone, or a multiple of one. */
const amountOf = (unit: string): string => (/^\s*[\d.]/.test(unit) ? unit : `1${unit}`);
export const bitsPerUnit = (unit: string): number => toBitrate(amountOf(unit));
export const msPerUnit = (unit: string): number => (/^(ns|nanoseconds?)$/i.test(unit) ? 1e-6 : toMs(amountOf(unit)));

/** What one of the rate's unit is in bit/s, if the text ends a word with such a unit. */
export function rateUnitIn(text: string): number | undefined {
  const spaced = text.replace(/(\p{Ll}{2})(?=[KMG]|Bits?|Bytes?|Bps)/gu, '$1 ').replaceAll('_', ' ');
  const unit =
    /(?<!\p{L})(kilo|mega|giga|[kmg]i?|) ?(b|bits?|bytes?)(?:ps|(?: ?\/ ?| ?per ?| )s(?:ec|econd)?|(?<=bit))(?!\p{L})/iu;
  const [whole, prefix = '', noun = ''] = unit.exec(spaced) ?? [];
  if (whole === undefined) return undefined;
  if (noun === 'B' && !/^[KMG]?BPS$/.test(whole.trim())) {
    const fix = `add #unit=${prefix}bps to the path for bits, or #unit=8${prefix}bps for bytes`;
    throw new InputError(`${quote(whole.trim())} may mean bits or bytes a second; ${fix}`);
  }
  return bitsPerUnit(`${prefix}bps`) * (/byte/i.test(noun) ? 8 : 1);
}

export function timeUnitIn(name: string): number | undefined {
  const [unit] =
    /(?<!\S)([mµμun]?s|m?secs?|millis|(milli|micro|nano)?seconds?|min|minutes?)(?!\S)/.exec(wordsOf(name)) ?? [];
  return unit === undefined ? undefined : msPerUnit(unit);
}
