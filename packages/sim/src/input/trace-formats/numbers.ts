import { InputError, quote } from '../error.js';

export type DecimalMark = '.' | ',';

const NUMBER = /^([-+−]?[\d.,](?:[\d.,]|[\s'’](?=\d{3}))*(?:e[-+]?\d+)?)\s*(\p{L}.*)?$/iu;
/** One mark before three digits, which is a thousand in one country and a fraction in the next. */
const AMBIGUOUS = /^[1-9]\d{0,2}[.,]\d{3}$/;
const MAX_LENGTH = 64;

/** A cell's number, as it is written, and the unit after it. Undefined if it is no number. */
export function splitNumber(cell: string): { digits: string; unit: string | undefined } | undefined {
  const [, digits, unit] = (cell.length <= MAX_LENGTH && NUMBER.exec(cell)) || [];
  return digits === undefined ? undefined : { digits: digits.replace(/[\s'’]/g, '').replace('−', '-'), unit };
}

function markShownBy(digits: string): DecimalMark | undefined {
  const marks = digits.match(/[.,]/g) ?? [];
  const last = marks.at(-1) as DecimalMark | undefined;
  if (last === undefined || AMBIGUOUS.test(digits)) return undefined;
  if (marks.at(-2) !== last) return last;
  return last === '.' ? ',' : '.';
}

/** The mark that the cells show. Semicolons come from countries where a point may group thousands. */
export function findDecimalMark(cells: readonly string[], separator: string): DecimalMark {
  let doubtful: string | undefined;
  for (const cell of cells) {
    const digits = splitNumber(cell)?.digits ?? '';
    const mark = markShownBy(digits);
    if (mark) return mark;
    if (digits.includes(',') || (digits.includes('.') && separator === ';')) doubtful ??= cell;
  }
  if (doubtful === undefined) return '.';
  const fix = 'add #decimal=point or #decimal=comma to the path';
  throw new InputError(`the mark in ${quote(doubtful)} may be for decimals or for thousands; ${fix}`);
}

/** NaN if the other mark stands where it cannot group thousands. */
export function toNumber(digits: string, mark: DecimalMark): number {
  const grouping = mark === '.' ? /,(?=\d{3}(?:[.,]|$))/g : /\.(?=\d{3}(?:[.,]|$))/g;
  const plain = /^-?0/.test(digits) ? digits : digits.replace(grouping, '');
  return plain.includes(mark === '.' ? ',' : '.') ? NaN : Number(plain.replace(',', '.'));
}
