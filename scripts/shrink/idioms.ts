// gzip rewards code that says one thing in one way.
import ts from 'typescript';
import { type Edit, edited, nodesOf, partsOf } from './syntax.js';

const PRIMITIVES = [ts.TypeFlags.NumberLike, ts.TypeFlags.StringLike];
const MATH_FUNCTIONS = ['min', 'max', 'floor'];

/** `const { a } = b` becomes `const a = b.a`, which a minifier can put where it is used. */
function plainRead(node: ts.Node): Edit[] {
  if (!ts.isVariableDeclaration(node) || !ts.isObjectBindingPattern(node.name) || node.type) return [];
  const { name, initializer } = node;
  const [element, ...others] = name.elements;
  if (!initializer || !ts.isLeftHandSideExpression(initializer) || !element || others.length > 0) return [];
  const key = element.propertyName ?? element.name;
  if (element.initializer || element.dotDotDotToken || !ts.isIdentifier(key) || !ts.isIdentifier(element.name))
    return [];
  return [
    { start: name.getStart(), end: name.end, text: element.name.text },
    { start: initializer.end, end: initializer.end, text: `.${key.text}` },
  ];
}

/** Between two numbers or two strings, `==` is `===`. */
function shortEquality(checker: ts.TypeChecker, node: ts.Node): Edit[] {
  if (!ts.isBinaryExpression(node) || !/^[=!]==$/.test(node.operatorToken.getText())) return [];
  const parts = [node.left, node.right].flatMap((side) => partsOf(checker.getTypeAtLocation(side)));
  const { end } = node.operatorToken;
  return PRIMITIVES.some((kind) => parts.every(({ flags }) => flags & kind)) ? [{ start: end - 1, end, text: '' }] : [];
}

export const shortenIdioms = (checker: ts.TypeChecker, file: ts.SourceFile): Edit[] =>
  [...nodesOf(file)].flatMap((node) => [...plainRead(node), ...shortEquality(checker, node)]);

/** For a bundled module. Its functions, which are hoisted anyway, go together, and those of `Math` get variables. */
export function arrangeChunk(code: string): string {
  const parse = (text: string): ts.SourceFile => ts.createSourceFile('chunk.js', text, ts.ScriptTarget.Latest, true);
  const calls = [...nodesOf(parse(code))]
    .filter(ts.isPropertyAccessExpression)
    .filter(({ expression, name }) => expression.getText() === 'Math' && MATH_FUNCTIONS.includes(name.text));
  const aliases = [...new Set(calls.map(({ name }) => `var Math$${name.text} = Math.${name.text};\n`))];
  const { statements } = parse(
    edited(
      code,
      calls.map((call) => ({ start: call.getStart(), end: call.end, text: `Math$${call.name.text}` })),
    ),
  );
  const rank = (node: ts.Node): number => (ts.isImportDeclaration(node) ? 0 : ts.isFunctionDeclaration(node) ? 1 : 2);
  return [...aliases, ...statements.toSorted((a, b) => rank(a) - rank(b)).map((node) => node.getFullText()), '\n'].join(
    '',
  );
}
