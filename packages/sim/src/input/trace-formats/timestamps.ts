// Dates and times of day, as loggers and spreadsheets write them. Only their differences matter.

const DAY_MS = 86_400_000;
const DATE =
  /^(?:(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d{4})(\d\d)(\d\d)|(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d))(?:,? +|[T_-]|(?<=^\d{8}))/i;
const TIME_OF_DAY =
  /^(\d\d?)[:.-]?(\d\d)(?:[:.-]?(\d\d)(?:[.,:](\d+))?)?\s*([ap]m)?\s*(?:Z|UTC|GMT)?(?:([-+])(\d\d):?(\d\d)?)?$/i;
/** Minutes and seconds, as a stopwatch has them. */
const STOPWATCH = /^(\d+):(\d\d(?:[.,]\d+)?)$/;

function timeOfDayMs(text: string): number {
  const [, hours, minutes, seconds = 0, fraction = 0, half, sign, zoneHours = 0, zoneMinutes = 0] =
    TIME_OF_DAY.exec(text) ?? [];
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const zone = (sign === '-' ? -1 : 1) * (60 * Number(zoneHours) + Number(zoneMinutes));
  return 60_000 * (60 * hour + Number(minutes) - zone) + 1000 * Number(`${seconds}.${fraction}`);
}

function timestampMs(text: string, isDayFirst: boolean): number {
  const [whole, ...groups] = DATE.exec(text) ?? [];
  if (whole !== undefined) {
    const [first = 0, second = 0, third = 0] = groups.filter(Boolean).map(Number);
    const dayAndMonth = isDayFirst ? [third, second, first] : [third, first, second];
    const [year = 0, month = 0, day = 0] = first > 31 ? [first, second, third] : dayAndMonth;
    if (month > 12 || day > 31) return NaN;
    return Date.UTC(year < 100 ? 2000 + year : year, month - 1, day) + timeOfDayMs(text.slice(whole.length));
  }
  const [, minutes, seconds] = STOPWATCH.exec(text) ?? [];
  if (seconds !== undefined) return 60_000 * Number(minutes) + 1000 * Number(seconds.replace(',', '.'));
  if (/^\d\d?:/.test(text)) return timeOfDayMs(text);
  // The month has a name. Without a zone, the machine's own would decide.
  return /:\d\d/.test(text) ? Date.parse(/(Z|UTC|GMT|[-+]\d{4})$/.test(text) ? text : `${text} UTC`) : NaN;
}

/** Times of day start again at midnight. */
function pastMidnights(timesMs: readonly number[]): number[] {
  let daysMs = 0;
  return timesMs.map((timeMs, index) => {
    if (timeMs < (timesMs[index - 1] ?? 0) - DAY_MS / 2) daysMs += DAY_MS;
    return timeMs + daysMs;
  });
}

export const isTimestamp = (cell: string): boolean =>
  cell.length <= 64 &&
  (cell.includes(':') || /^\d+[-/.]\d+[-/.]\d+[ T_-]|^(19|20)\d{6}[T_]?\d{6}(\.\d+)?Z?$/.test(cell));

/** NaN for a cell that is none. Of day-first and month-first, the order that keeps the rows closer is the right one. */
export function readTimestamps(cells: readonly string[]): number[] {
  const read = (isDayFirst: boolean): number[] => cells.map((cell) => timestampMs(cell.slice(0, 64), isDayFirst));
  const spanMs = (timesMs: readonly number[]): number => Math.abs((timesMs.at(-1) as number) - (timesMs[0] as number));
  const dayFirst = read(true);
  if (/^\d\d?:\d\d:/.test(cells[0] ?? '')) return pastMidnights(dayFirst);
  if (!/^\d\d?[-/.]/.test(cells[0] ?? '')) return dayFirst;
  const monthFirst = read(false);
  return Number.isNaN(spanMs(dayFirst)) || spanMs(monthFirst) < spanMs(dayFirst) ? monthFirst : dayFirst;
}
