// An application's bundler shortens variables, but never properties.
import ts from 'typescript';
import { nodesOf, partsOf } from './syntax.js';

/** In the order in which a minifier picks them for this code, so that they compress with its own names. */
const LETTERS = [...'tesirhnoadlucMmfAgSwvyERbBpTIxkPLOCNFDUqHWGVXYKjzQJZ'];
const COMMON_LETTERS = 12;
const SHORT_NAMES = [...LETTERS, ...LETTERS.flatMap((first) => LETTERS.map((second) => first + second))];

export type ShortNames = Readonly<Record<string, string>>;

const declaredName = (node: ts.Node): string[] =>
  (ts.isClassElement(node) || ts.isTypeElement(node) || ts.isObjectLiteralElement(node)) &&
  node.name &&
  ts.isIdentifier(node.name)
    ? [node.name.text]
    : [];

const propertiesOf = (type: ts.Type | undefined): ts.Symbol[] =>
  type ? partsOf(type).flatMap((part) => part.getProperties()) : [];

/** The names on one object, if the node makes one. A call may merge several, as `Object.assign` does. */
function namesTogether(checker: ts.TypeChecker, node: ts.Node): string[] {
  if (!ts.isClassLike(node) && !ts.isObjectLiteralExpression(node) && !ts.isCallExpression(node)) return [];
  const withStatics = ts.isClassLike(node) ? node.members.flatMap(declaredName) : [];
  return [...withStatics, ...propertiesOf(checker.getTypeAtLocation(node)).map(({ name }) => name)];
}

/** An object may have more than its type shows. That could pass for an optional property, or overwrite one in a spread. */
function namesAtRisk(checker: ts.TypeChecker, node: ts.Node): string[] {
  if (ts.isSpreadAssignment(node)) return namesTogether(checker, node.parent);
  const object = ts.isPropertyAccessExpression(node) ? node.expression : ts.isObjectBindingPattern(node) && node;
  const properties = object ? propertiesOf(checker.getTypeAtLocation(object)) : [];
  return properties.filter(({ flags }) => flags & ts.SymbolFlags.Optional).map(({ name }) => name);
}

/**
 * A short name for each property of `files` that is not `visible`. A property has the same name on every object, so
 * objects still fit the types that they did. Two properties share a name only if no object can have both.
 */
export function shortenNames(
  checker: ts.TypeChecker,
  files: readonly ts.SourceFile[],
  visible: ReadonlySet<string>,
): ShortNames {
  const nodes = files.flatMap((file) => [...nodesOf(file)]);
  const internal = [...new Set(nodes.flatMap(declaredName))].filter((name) => !visible.has(name));
  const read = nodes.filter(ts.isPropertyAccessExpression).map(({ name }) => name.text);
  const reads = new Map(internal.map((name) => [name, read.filter((each) => each === name).length]));
  const atRisk = new Set(nodes.flatMap((node) => namesAtRisk(checker, node)));
  const objects = nodes
    .map((node) => namesTogether(checker, node))
    .filter((names) => names.some((name) => reads.has(name)));
  const shortNames = new Map<string, string>();
  for (const [name] of [...reads].sort(([, a], [, b]) => b - a)) {
    const rivals = atRisk.has(name) ? internal : [...atRisk, ...objects.filter((names) => names.includes(name)).flat()];
    const taken = new Set(rivals.map((rival) => shortNames.get(rival)));
    // One at risk shares its name with no other, so it gets none of the best.
    const short = SHORT_NAMES.slice(atRisk.has(name) ? COMMON_LETTERS : 0).find(
      (each) => !taken.has(each) && !visible.has(each),
    );
    if (!short) throw new Error(`no short name is left for ${name}`);
    shortNames.set(name, short);
  }
  return Object.fromEntries(shortNames);
}

/** For reading a stack trace: from the likes of `SendQueue.t` to the member's name in the source. */
export function sourceNames(files: readonly ts.SourceFile[], shortNames: ShortNames): Record<string, string> {
  const classes = files.flatMap((file) => file.statements.filter(ts.isClassDeclaration));
  return Object.fromEntries(
    classes.flatMap(({ name: owner, members }) =>
      members
        .flatMap(declaredName)
        .filter((name) => Object.hasOwn(shortNames, name))
        .map((name) => [`${owner?.text}.${shortNames[name]}`, name]),
    ),
  );
}
