import ts from 'typescript';
import { nodesOf, original, partsOf } from './syntax.js';

/** The language looks these up on any object. */
const PROTOCOL = ['next', 'return', 'throw', 'done', 'value', 'then', 'length', 'toJSON', 'toString', 'valueOf'];
const UNTYPED = ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.NonPrimitive;

const isEmptyObject = (type: ts.Type): boolean =>
  (type.flags & ts.TypeFlags.Object) !== 0 && type.getProperties().length + type.getCallSignatures().length === 0;

/** Whether it says nothing of the names in a value. */
const isUntyped = (type: ts.Type): boolean =>
  partsOf(type).some((part) => part.flags & UNTYPED || part.getStringIndexType() || isEmptyObject(part));

const isDestructured = ({ parent }: ts.Node): boolean =>
  ts.isVariableDeclaration(parent) && !parent.type && !ts.isIdentifier(parent.name);

class Search {
  readonly names = new Set<string>(PROTOCOL);
  readonly #checker: ts.TypeChecker;
  readonly #files: ReadonlySet<ts.SourceFile>;
  readonly #seen = new Set<ts.Type>();
  readonly #searched = new Set<ts.Type>();

  constructor(checker: ts.TypeChecker, files: readonly ts.SourceFile[]) {
    this.#checker = checker;
    this.#files = new Set(files);
  }

  addExports(file: ts.SourceFile): void {
    const checker = this.#checker;
    const module = checker.getSymbolAtLocation(file);
    if (!module) throw new Error(`${file.fileName} exports nothing`);
    for (const value of checker.getTypeOfSymbol(module).getProperties()) this.#addType(checker.getTypeOfSymbol(value));
    for (const symbol of checker.getExportsOfModule(module)) {
      this.#addType(checker.getDeclaredTypeOfSymbol(original(checker, symbol)));
    }
  }

  /** Adds what the node takes from outside, hands to the outside, or could look up by name. */
  addUse(node: ts.Node): void {
    const checker = this.#checker;
    if (ts.isStringLiteralLike(node) && !ts.isLiteralTypeNode(node.parent)) this.names.add(node.text);
    else if (ts.isPropertyAccessExpression(node)) this.#addRead(node.expression, node.name.text);
    else if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent) && !node.dotDotDotToken) {
      this.#addRead(node.parent, (node.propertyName ?? node.name).getText());
    } else if (ts.isElementAccessExpression(node)) this.#addKeys(checker.getTypeAtLocation(node.expression));
    else if (ts.isForInStatement(node)) this.#addKeys(checker.getTypeAtLocation(node.expression));
    else if (ts.isTypePredicateNode(node) && node.type) this.#addType(checker.getTypeFromTypeNode(node.type));
    else if (ts.isAsExpression(node) && !ts.isConstTypeReference(node.type)) this.#addAssertion(node);
    else if (ts.isExpressionWithTypeArguments(node)) this.#addForeignKeys(checker.getTypeAtLocation(node));
    if (ts.isExpression(node) && !isDestructured(node)) this.#addConversion(node);
  }

  #addRead(object: ts.Node, name: string): void {
    const type = this.#checker.getApparentType(this.#checker.getTypeAtLocation(object).getNonNullableType());
    if (!this.#isOurs(type.getProperty(name))) this.names.add(name);
  }

  #addAssertion(node: ts.AsExpression): void {
    const claimed = this.#checker.getTypeAtLocation(node);
    if (claimed !== this.#checker.getTypeAtLocation(node.expression).getNonNullableType()) this.#addType(claimed);
  }

  /** A value that gains or loses its type may come from anywhere, or go anywhere. */
  #addConversion(node: ts.Expression): void {
    const checker = this.#checker;
    const wanted = checker.getContextualType(node);
    if (!wanted) return;
    const type = checker.getTypeAtLocation(node);
    if (isUntyped(wanted)) this.#addType(type);
    if (isUntyped(type) && !ts.isObjectLiteralExpression(node)) this.#addType(wanted);
    this.#addForeignKeys(wanted);
    this.#addForeignKeys(type);
  }

  #isOurs(symbol: ts.Symbol | undefined): boolean {
    return symbol?.declarations?.every((declaration) => this.#files.has(declaration.getSourceFile())) ?? false;
  }

  #addKeys(type: ts.Type): void {
    for (const { name } of partsOf(type).flatMap((part) => part.getProperties())) this.names.add(name);
  }

  #addForeignKeys(type: ts.Type): void {
    if (this.#searched.has(type)) return;
    this.#searched.add(type);
    for (const property of partsOf(type).flatMap((part) => part.getProperties())) {
      if (!this.#isOurs(property)) this.names.add(property.name);
    }
  }

  /** Adds its properties, and those of every type that can be reached from it. */
  #addType(type: ts.Type | undefined): void {
    if (!type || this.#seen.has(type)) return;
    this.#seen.add(type);
    const checker = this.#checker;
    const members = type.flags & ts.TypeFlags.Object ? type.getProperties() : [];
    const isOurs = !type.symbol?.declarations || this.#isOurs(type.symbol);
    const signatures = isOurs ? [...type.getCallSignatures(), ...type.getConstructSignatures()] : [];
    const ownMembers = members.filter((member) => !member.name.startsWith('#') && this.#isOurs(member));
    for (const { name } of members) this.names.add(name);
    const reached = [
      ...(type.isUnionOrIntersection() ? type.types : []),
      ...(type.aliasTypeArguments ?? []),
      ...((type as ts.TypeReference).typeArguments ?? []),
      ...((type.isClassOrInterface() && type.getBaseTypes()) || []),
      ...checker.getIndexInfosOfType(type).map((index) => index.type),
      ...[...ownMembers, ...signatures.flatMap(({ parameters }) => parameters)].map(checker.getTypeOfSymbol),
      ...signatures.map((signature) => signature.getReturnType()),
      checker.getBaseConstraintOfType(type),
    ];
    for (const each of reached) this.#addType(each);
  }
}

/** The property names that code outside `files` may read or write, if it imports only `entries`. */
export function visibleNames(
  checker: ts.TypeChecker,
  files: readonly ts.SourceFile[],
  entries: readonly ts.SourceFile[],
): ReadonlySet<string> {
  const search = new Search(checker, files);
  for (const entry of entries) search.addExports(entry);
  for (const file of files) for (const node of nodesOf(file)) search.addUse(node);
  return search.names;
}
