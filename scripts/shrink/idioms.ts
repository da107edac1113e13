// gzip rewards code that says one thing in one way.
import ts from 'typescript';
import { type Edit, nodesOf, partsOf } from './syntax.js';

const KINDS = [ts.TypeFlags.NumberLike, ts.TypeFlags.StringLike, ts.TypeFlags.BooleanLike, ts.TypeFlags.Object];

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

/** Between two numbers, strings, booleans or objects, `==` is `===`. That holds if one side may be undefined, too. */
function shortEquality(checker: ts.TypeChecker, node: ts.Node): Edit[] {
  if (!ts.isBinaryExpression(node) || !/^[=!]==$/.test(node.operatorToken.getText())) return [];
  const [left, right] = [node.left, node.right].map((side) => partsOf(checker.getTypeAtLocation(side))) as [
    ts.Type[],
    ts.Type[],
  ];
  const isOf = (parts: ts.Type[], kinds: number): boolean => parts.every(({ flags }) => flags & kinds);
  const areAlike = (kind: number): boolean =>
    isOf([...left, ...right], kind | ts.TypeFlags.Undefined) && (isOf(left, kind) || isOf(right, kind));
  const { end } = node.operatorToken;
  return KINDS.some(areAlike) ? [{ start: end - 1, end, text: '' }] : [];
}

export const shortenIdioms = (checker: ts.TypeChecker, file: ts.SourceFile): Edit[] =>
  [...nodesOf(file)].flatMap((node) => [...plainRead(node), ...shortEquality(checker, node)]);
