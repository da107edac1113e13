// Puts like with like in a bundled module, where gzip finds more that repeats.
import ts from 'typescript';
import { edited, nodesOf } from './syntax.js';

const MATH_FUNCTIONS = ['min', 'max', 'floor', 'ceil', 'abs'];
const ORDER = ['import', 'arrow', 'function', 'class', 'other'] as const;

interface Part {
  readonly kind: (typeof ORDER)[number];
  readonly text: string;
}

const parse = (code: string): ts.SourceFile => ts.createSourceFile('chunk.js', code, ts.ScriptTarget.Latest, true);

/** A minifier can shorten a variable, but not `Math.min`. */
function aliasMath(code: string): string {
  const uses = [...nodesOf(parse(code))]
    .filter(ts.isPropertyAccessExpression)
    .filter(({ expression, name }) => expression.getText() === 'Math' && MATH_FUNCTIONS.includes(name.text));
  const aliases = new Set(uses.map(({ name }) => `var Math$${name.text} = Math.${name.text};\n`));
  const edits = uses.map((use) => ({ start: use.getStart(), end: use.end, text: `Math$${use.name.text}` }));
  return [...aliases, edited(code, edits)].join('');
}

const runsWhenDefined = (member: ts.ClassElement): boolean =>
  member.getText().startsWith('static') || (member.name !== undefined && ts.isComputedPropertyName(member.name));

/** A function or a plain class can be defined earlier, since defining it reads nothing. */
function kindOf(value: ts.Node | undefined): Part['kind'] {
  if (value && ts.isArrowFunction(value)) return 'arrow';
  const isPlainClass =
    value && ts.isClassExpression(value) && !value.heritageClauses && !value.members.some(runsWhenDefined);
  return isPlainClass ? 'class' : 'other';
}

function split(statement: ts.Statement): Part[] {
  const text = statement.getText();
  if (ts.isImportDeclaration(statement)) return [{ kind: 'import', text }];
  if (ts.isFunctionDeclaration(statement)) return [{ kind: 'function', text }];
  if (!ts.isVariableStatement(statement) || !text.startsWith('var ')) return [{ kind: 'other', text }];
  return statement.declarationList.declarations.map((each) => ({
    kind: kindOf(each.initializer),
    text: `var ${each.getText()};`,
  }));
}

export function arrangeChunk(code: string): string {
  const parts = parse(aliasMath(code)).statements.flatMap(split);
  const ordered = ORDER.flatMap((kind) => parts.filter((part) => part.kind === kind));
  return ordered.map(({ text }) => `${text}\n`).join('');
}
