import { InputError, quote } from '../error.js';
import { suggest } from '../explain.js';
import { TRACE_OPTIONS, type TraceOptions } from './types.js';

/** Takes the options off a path such as `drive.csv#rate=DL_bitrate,unit=kbps`. */
export function splitTracePath(path: string): { file: string; options: TraceOptions } {
  const start = path.search(/#\w+=/);
  if (start < 0) return { file: path, options: {} };
  const file = path.slice(0, start);
  const options: TraceOptions = {};
  for (const pair of path.slice(start + 1).split(/[,&#]\s*(?=\w+=)/)) {
    const [typed = '', value = ''] = pair.split(/=(.*)/s);
    const key = TRACE_OPTIONS.find((known) => known.toLowerCase() === typed.toLowerCase());
    if (!key) throw new InputError(`a trace has no option ${quote(typed)}; ${suggest(typed, TRACE_OPTIONS)}`, { file });
    if (key in options || value === '') throw new InputError(`give the option "${key}" one value`, { file });
    options[key] = value.trim();
  }
  return { file, options };
}
