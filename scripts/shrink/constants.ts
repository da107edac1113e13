// An application's bundler cannot fold a library's constants, because bundling has made them `var`.
import { runInNewContext } from 'node:vm';
import ts from 'typescript';
import { type Edit, original } from './syntax.js';

const isArithmetic = ({ operatorToken }: ts.BinaryExpression): boolean =>
  /^([-+*/%&|]|\*\*|<<|>>)$/.test(operatorToken.getText());

/** The expression in literals alone, if it is arithmetic on numbers and on modules' constants. */
function inLiterals(checker: ts.TypeChecker, node: ts.Node): string | undefined {
  if (ts.isNumericLiteral(node)) return node.text;
  if (ts.isParenthesizedExpression(node)) return inLiterals(checker, node.expression);
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken) {
    const operand = inLiterals(checker, node.operand);
    return operand && `(-${operand})`;
  }
  if (ts.isBinaryExpression(node) && isArithmetic(node)) {
    const [left, right] = [inLiterals(checker, node.left), inLiterals(checker, node.right)];
    return left && right && `(${left} ${node.operatorToken.getText()} ${right})`;
  }
  if (!ts.isIdentifier(node)) return undefined;
  const symbol = ts.isShorthandPropertyAssignment(node.parent)
    ? checker.getShorthandAssignmentValueSymbol(node.parent)
    : checker.getSymbolAtLocation(node);
  const declaration = symbol && original(checker, symbol).valueDeclaration;
  return declaration && isModuleConstant(declaration) ? inLiterals(checker, declaration.initializer) : undefined;
}

const isModuleConstant = (node: ts.Node): node is ts.VariableDeclaration & { initializer: ts.Expression } =>
  ts.isVariableDeclaration(node) &&
  node.initializer !== undefined &&
  (node.parent.flags & ts.NodeFlags.Const) !== 0 &&
  ts.isSourceFile(node.parent.parent.parent);

function evaluated(literals: string): string {
  const value: number = runInNewContext(literals);
  return Object.is(value, -0) ? '-0' : String(value);
}

/** Puts each numeric constant's value where it is used, or its formula if that is shorter, as `1 / 3` is. */
export function foldConstants(checker: ts.TypeChecker, file: ts.SourceFile): Edit[] {
  const edits: Edit[] = [];
  const replace = (node: ts.Node, text: string): void =>
    void edits.push({ start: node.getStart(), end: node.end, text });
  const visit = (node: ts.Node): void => {
    const isTypeAlone = ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node);
    if (isTypeAlone || ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return;
    const literals = inLiterals(checker, isModuleConstant(node) ? node.initializer : node);
    if (!literals) ts.forEachChild(node, visit);
    // A bundler keeps an unused formula, which for all it knows could throw.
    else if (isModuleConstant(node)) replace(node.initializer, evaluated(literals));
    else if (!ts.isNumericLiteral(node)) {
      const value = evaluated(literals);
      const text = `(${value.length <= literals.length ? value : literals})`;
      replace(node, ts.isShorthandPropertyAssignment(node.parent) ? `${node.getText()}: ${text}` : text);
    }
  };
  visit(file);
  return edits;
}
