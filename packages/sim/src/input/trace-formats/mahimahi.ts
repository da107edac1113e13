import { InputError, quote } from '../error.js';
import { FORMATS, MAX_TRACE_MS, type Trace } from './types.js';

const SAMPLE_LENGTH = 4096;
const TIME = /^\d+(\.\d+)?$/;

/** Most of its first lines are one word, so it cannot be a table. */
export function isMahimahi(text: string): boolean {
  const lines = text.trimStart().slice(0, SAMPLE_LENGTH).split('\n');
  const words = lines.map((line) => line.trim()).filter((line) => /^[^#]/.test(line));
  return 2 * words.filter((word) => !/[\s,;|]/.test(word)).length > words.length;
}

export function parseMahimahi(text: string): Trace {
  const times: number[] = [];
  let lastMs = 0;
  for (let start = 0, line = 1; start < text.length; line++) {
    const newline = text.indexOf('\n', start);
    const end = newline < 0 ? text.length : newline;
    const word = text.slice(start, end).trim();
    start = end + 1;
    if (word === '' || word.startsWith('#')) continue;
    const timeMs = Number(word);
    if (!TIME.test(word) || timeMs > MAX_TRACE_MS) {
      const fix = times.length > 0 ? 'a mahimahi trace has one number of milliseconds on each line' : FORMATS;
      throw new InputError(`${quote(word)} is not a time; ${fix}`, { line });
    }
    if (timeMs < lastMs) {
      const problem = `${timeMs} follows ${lastMs}, so these are not mahimahi's times of delivery, which never fall`;
      const fix = `delays do not show a link's capacity, and rates need a column of times beside them; ${FORMATS}`;
      throw new InputError(`${problem}; ${fix}`, { line });
    }
    times.push(timeMs);
    lastMs = timeMs;
  }
  if (lastMs < 1) throw new InputError('the trace takes no time, so it cannot loop; end it at 1 ms or later');
  return { opportunitiesMs: Float64Array.from(times) };
}
