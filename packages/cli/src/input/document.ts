import { createReadStream } from 'node:fs';
import { decodeText, InputError } from '@paceline/sim';
import { fileError } from './file-error.js';
import { checkJsonNesting } from './nesting.js';

/** A JSON or YAML file. Plain data, so that it can go to a worker thread. */
export interface Document {
  readonly file: string;
  readonly text: string;
  readonly value: unknown;
}

const MEBIBYTE = 2 ** 20;
const MOST_RESULT_BYTES = 256 * MEBIBYTE;
/** Past this, a file that is not strict JSON would take the YAML parser too long. */
const MOST_YAML_LENGTH = 4 * MEBIBYTE;
const STRING = String.raw`"(?:[^"\\\n]|\\.)*"`;

/** Counts as it reads, because a pipe or a device has no size to ask for. */
export async function readBytes(path: string, file: string, mostBytes: number): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  try {
    for await (const chunk of path === '-' ? process.stdin : createReadStream(path)) {
      bytes += chunk.length;
      if (bytes > mostBytes) break;
      chunks.push(chunk);
    }
  } catch (error) {
    throw fileError(file, error);
  }
  if (bytes > mostBytes)
    throw new InputError(`the file is over ${mostBytes / MEBIBYTE} MiB; make it smaller`, { file });
  return Buffer.concat(chunks);
}

/** Blanks out `//` and block comments, which editors allow in JSON, and keeps every line in its place. */
const withoutComments = (json: string): string =>
  json.replace(
    new RegExp(String.raw`(${STRING})|(?<![^\s,{}[\]"\d])(?://.*|/\*[^]*?(?:\*/|$))`, 'g'),
    (match, string) => (string ? match : match.replace(/./g, ' ')),
  );

/** Text copied from a web page has no-break spaces for its indentation, and after its colons and dashes. */
const withPlainSpaces = (text: string): string =>
  text.replace(/(?<=^|[:,-])[ \u00a0]+/gm, (spaces) => ' '.repeat(spaces.length));

/** Spares the common case the time that the YAML library takes to load. Undefined leaves the verdict to that. */
function parseStrictJson(text: string): unknown {
  const countKeys = (json: string): number => json.replace(new RegExp(STRING, 'g'), '').split(':').length;
  try {
    const value: unknown = JSON.parse(text, (_, own) => (typeof own === 'string' ? own.trim() : own));
    const hasRepeatedKey = countKeys(text) !== countKeys(JSON.stringify(value));
    return hasRepeatedKey ? undefined : value;
  } catch {
    return undefined;
  }
}

/** Goes by what the file holds, not by its name, and trims every string. `-` is standard input. */
export async function readDocument(path: string, mostBytes = MOST_RESULT_BYTES): Promise<Document> {
  const file = path === '-' ? 'standard input' : path;
  const decoded = withPlainSpaces(decodeText(await readBytes(path, file, mostBytes), file));
  if (decoded.trimStart().startsWith('```')) {
    throw new InputError('it begins with a Markdown fence; remove the lines of ```', { file });
  }
  const isJsonLike = /^\s*[{[/]/.test(decoded);
  const text = isJsonLike ? withoutComments(decoded) : decoded;
  if (isJsonLike) checkJsonNesting(text, file);
  let value = parseStrictJson(text);
  if (value === undefined) {
    if (text.length > MOST_YAML_LENGTH) throw new InputError('this is not valid JSON; was it cut short?', { file });
    value = (await import('./yaml.js')).parseYaml(text, file);
  }
  if (value === null) throw new InputError('the file is empty; fill it with JSON or YAML', { file });
  return { file, text, value };
}

/** Runs `use`, and adds the file and the line to any fault that it finds in the document's value. */
export async function locatingFaults<Result>(
  document: Document | undefined,
  use: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await use();
  } catch (error) {
    if (!document || !(error instanceof InputError) || error.place.file !== undefined) throw error;
    const line = (await import('./yaml.js')).findLine(document.text, error.place.path ?? []);
    throw new InputError(error.problem, { ...error.place, file: document.file, line });
  }
}
