import { InputError, quote } from './error.js';

const QUANTITY = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)(.*)$/is;
const MAX_LENGTH = 64;

interface Dimension {
  readonly noun: string;
  /** Units to suggest. */
  readonly usual: readonly string[];
  /** What one `unit` is worth; undefined if it is none of this dimension's. */
  scale(unit: string): number | undefined;
}

const lookUp = (table: readonly (readonly [RegExp, number])[], unit: string): number | undefined =>
  table.find(([pattern]) => pattern.test(unit))?.[1];

const TIME_UNITS = [
  [/^([uµμ]s|[uµμ]secs?|microseconds?)$/i, 1e-3],
  [/^(ms|msecs?|millis|milliseconds?)$/i, 1],
  [/^(s|secs?|seconds?)$/i, 1e3],
  [/^(mins?|minutes?)$/i, 60e3],
  [/^(h|hrs?|hours?)$/i, 3600e3],
  [/^(d|days?)$/i, 86_400e3],
] as const;

const PREFIXES = [
  [/^$/, 1],
  [/^(k|kilo)$/i, 1e3],
  [/^(m|mega)$/i, 1e6],
  [/^(g|giga)$/i, 1e9],
  [/^ki$/i, 2 ** 10],
  [/^mi$/i, 2 ** 20],
  [/^gi$/i, 2 ** 30],
] as const;

const prefixBefore = (suffix: RegExp, unit: string): number | undefined => lookUp(PREFIXES, unit.replace(suffix, ''));

const TIME: Dimension = { noun: 'a time', usual: ['ms', 's', 'min'], scale: (unit) => lookUp(TIME_UNITS, unit) };

const BITRATE: Dimension = {
  noun: 'a bitrate',
  usual: ['Mbps', 'kbps', 'bps'],
  scale(unit: string): number | undefined {
    if (unit === '') return undefined;
    // A capital B means bytes to some and bits to others, unless all of the unit is in capitals.
    if (/byte/i.test(unit) || (/B(?!it|IT)/.test(unit) && !/^[KMG]?BPS$/.test(unit))) {
      throw new InputError(`${quote(unit)} may mean bytes a second; give bits, in "Mbps" or "kbps" (1 MB/s is 8Mbps)`);
    }
    return prefixBefore(/(b|bits?)((\/|p|per)(s|sec|second))?$/i, unit);
  },
};

const SIZE: Dimension = {
  noun: 'a size',
  usual: ['kB', 'B'],
  scale(unit: string): number | undefined {
    if (/^[KMG]i?b$/.test(unit)) throw new InputError(`${quote(unit)} may mean bits; give bytes, in "kB" or "MB"`);
    return prefixBefore(/(b|bytes?)$/i, unit);
  },
};

const SHARE_UNITS = [
  [/^$/, 1],
  [/^(%|percent)$/i, 1e-2],
  [/^ppm$/i, 1e-6],
] as const;

const SHARE: Dimension = { noun: 'a share', usual: ['%'], scale: (unit) => lookUp(SHARE_UNITS, unit) };

function parse(value: unknown, { noun, usual, scale }: Dimension): number {
  const spell = (amount: string): string => usual.map((unit) => `"${amount}${unit}"`).join(' or ');
  const text = typeof value === 'string' || typeof value === 'number' ? String(value).trim() : '';
  const [, amount, rest = ''] = (text.length <= MAX_LENGTH && QUANTITY.exec(text)) || [];
  if (amount === undefined || !Number.isFinite(Number(amount))) {
    throw new InputError(`${quote(value)} is not ${noun}; write a number and a unit, such as ${spell('10')}`);
  }
  const unit = rest.replace(/\s/g, '');
  if (unit === '' && scale(unit) === undefined)
    throw new InputError(`${quote(value)} has no unit; write ${spell(amount)}`);
  if (/^[,_']?\d/.test(unit)) {
    throw new InputError(
      `the number in ${quote(value)} is ambiguous; use a point for decimals, and nothing for thousands`,
    );
  }
  const worth = scale(unit);
  if (worth === undefined) throw new InputError(`${quote(unit)} is not a unit of ${noun}; write ${spell(amount)}`);
  // Rounding makes "1.1s" and "1100ms" the same number.
  return Number((Number(amount) * worth).toPrecision(15));
}

/** "25ms", "1.5 s", "2 minutes". */
export const toMs = (time: string): number => parse(time, TIME);

/** "10Mbps", "10 Mbit/s", "500k", in bits per second. */
export const toBitrate = (bitrate: string): number => parse(bitrate, BITRATE);

/** 1500, "150kB", "1 MiB". */
export const toBytes = (size: string | number): number => (typeof size === 'number' ? size : parse(size, SIZE));

/** 0.01, "1%", "100ppm". */
export const toShare = (share: string | number): number => (typeof share === 'number' ? share : parse(share, SHARE));

export function formatMs(timeMs: number): string {
  if (Math.abs(timeMs) >= 3_600_000) return `${Number((timeMs / 3_600_000).toPrecision(6))}h`;
  return Math.abs(timeMs) >= 1000 ? `${timeMs / 1000}s` : `${timeMs}ms`;
}

export function formatBitrate(bitrate: number): string {
  if (bitrate >= 1e9) return `${bitrate / 1e9}Gbps`;
  return bitrate >= 1e6 ? `${bitrate / 1e6}Mbps` : `${bitrate / 1e3}kbps`;
}
