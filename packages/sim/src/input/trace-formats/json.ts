import { InputError } from '../error.js';
import { limits } from '../limits.js';

/** A string, a comment, a bracket or a no-break space. An unclosed string or comment runs on, so nothing is scanned twice. */
const TOKEN = /"[^"\\\n]*(?:\\.[^"\\\n]*){0,1000}"?|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|[[\]{}]|\u00a0/g;

const lineAt = (text: string, position: number): number => text.slice(0, position).split('\n').length;

/** Blanks out comments, and keeps every line in its place. It refuses deep nesting, which would exhaust the memory. */
function withoutComments(text: string): string {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (token === ']' || token === '}') depth--;
    if ((token === '[' || token === '{') && ++depth > limits.nesting) {
      const problem = `it is nested more than ${limits.nesting} deep, which no trace is; check that it is the right file`;
      throw new InputError(problem, { line: lineAt(text, index) });
    }
  }
  if (!/[/\u00a0]/.test(text)) return text;
  return text.replace(TOKEN, (token) => (/^[/\u00a0]/.test(token) ? token.replace(/./g, ' ') : token));
}

/** V8 gives a position, or else quotes the text from ten characters before the fault. */
function positionOfFault({ message }: Error, text: string): number | undefined {
  const [, position] = /at position (\d+)/.exec(message) ?? [];
  const [, excerpt] = /, \.\.\."(.*)"(?:\.\.\.)? is not valid JSON$/s.exec(message) ?? [];
  if (excerpt !== undefined) return text.indexOf(excerpt) + 10;
  return position === undefined ? undefined : Number(position);
}

/** JSON as editors allow it, with comments and trailing commas. */
export function parseJson(text: string): unknown {
  // No string of a trace is read as more than a name, so a comma inside one does not matter.
  const json = withoutComments(text).replace(/,(?=\s*[\]}])/g, ' ');
  try {
    return JSON.parse(json);
  } catch (error) {
    const position = positionOfFault(error as Error, json);
    const line = position === undefined ? undefined : lineAt(json, position);
    throw new InputError('this is not valid JSON; look for a missing comma, quote or bracket', { line });
  }
}
