// gzip rewards code that says one thing in one way.
import ts from 'typescript';
import { type Edit, nodesOf, partsOf } from './syntax.js';

const PRIMITIVES = [ts.TypeFlags.NumberLike, ts.TypeFlags.StringLike];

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
