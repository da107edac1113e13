import { InputError, limits, type Place } from '@paceline/sim';
import {
  CST,
  type Document,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  Lexer,
  type Node,
  type Pair,
  Parser,
  parseDocument,
  visit,
} from 'yaml';
import { lineAt, tooDeep } from './nesting.js';

const FIXES: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: 'YAML cannot be indented with tabs; use spaces',
  MULTIPLE_DOCS: 'a second document begins here; keep one to a file',
};

/** Each costs the library half a kilobyte. A schedule that fills the largest scenario file stays under this. */
const MOST_TOKENS = 400_000;

const keyOf = ({ key }: Pair): string => String(isScalar(key) ? key.value : key);

// The library's own search for repeated keys takes quadratic time.
const parse = (text: string): Document =>
  parseDocument(text, { merge: true, uniqueKeys: false, prettyErrors: false, logLevel: 'error' });

function checkSize(text: string, file: string): void {
  const parser = new Parser();
  let tokens = 0;
  for (const token of new Lexer().lex(text)) {
    if (token !== CST.SCALAR && token.trim() !== '' && ++tokens > MOST_TOKENS) {
      throw new InputError(`it has over ${MOST_TOKENS} words and signs; shorten it, or write it as strict JSON`, {
        file,
      });
    }
    Array.from(parser.next(token));
    // Besides the open collections, the stack holds the document and the value being read.
    if (parser.stack.length > limits.nesting + 2) throw tooDeep(file, lineAt(text, parser.offset));
  }
}

function refuseRepeatedKeys(document: Document, text: string, file: string): void {
  visit(document, {
    Map(_, map): void {
      const seen = new Set<string>();
      for (const pair of map.items) {
        const key = keyOf(pair);
        if (seen.has(key)) {
          const line = lineAt(text, (pair.key as Node | null)?.range?.[0] ?? 0);
          throw new InputError('the key is given twice; keep one', { file, line, path: [key] });
        }
        seen.add(key);
      }
    },
  });
}

/** Also reads JSON, of which YAML is a superset. */
export function parseYaml(text: string, file: string): unknown {
  checkSize(text, file);
  const document = parse(text);
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) {
    const check = /^\s*[{[]/.test(text) ? 'commas, quotes and brackets' : 'indentation, colons and quotes';
    const problem = FIXES[fault.code] ?? `${fault.message.slice(0, 120)}; check the ${check} here and just above`;
    throw new InputError(problem, { file, line: lineAt(text.trimEnd(), fault.pos[0]) });
  }
  refuseRepeatedKeys(document, text, file);
  visit(document, {
    Scalar(_, scalar): void {
      if (typeof scalar.value === 'string') scalar.value = scalar.value.trim();
    },
  });
  try {
    return document.toJS({ maxAliasCount: 10_000 });
  } catch (error) {
    throw new InputError(`${(error as Error).message}; write the aliased values out`, { file });
  }
}

/** The line of the value at `path`; of the nearest thing that holds it, if it is missing. */
export function findLine(text: string, path: NonNullable<Place['path']>): number {
  const document = parse(text);
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const key of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node) ? node.items.find((item) => keyOf(item) === String(key)) : undefined;
    node = isSeq(node) ? node.items[Number(key)] : pair?.value;
    offset = ((pair?.key ?? node) as Node | undefined)?.range?.[0] ?? offset;
  }
  return lineAt(text, offset);
}
