// An application's bundler shortens variables, but never members. The build shortens those that nothing outside can name.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';

/** The workspaces of `paceline`, whose size a browser pays for. */
const SHORTENED = /^packages[\\/](core|controllers|webtransport)[\\/]/;
const SOURCE = /^(?!.*(testing|node_modules|\.test\.)).*\.ts$/;

/** The public API, what those workspaces call, and what else the build takes in. */
const OUTSIDE: Readonly<Record<string, RegExp>> = {
  api: /\.md$/,
  'node_modules/typescript/lib': /^lib\.(es|dom).*\.d\.ts$/,
  'node_modules/eventemitter3': /^index\.js$/,
  'node_modules/zod/v4': /^(core|classic)[\\/][^\\/]+\.js$/,
};

const filesIn = (folder: string, pattern: RegExp): string[] =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((path) => pattern.test(path))
    .map((path) => join(folder, path));

const read = (path: string): string => readFileSync(path, 'utf8');
const wordsOf = (code: string): string[] => code.replace(/^\s*(\/\*|\*|\/\/).*/gm, '').match(/[\w$]+/g) ?? [];

/**
 * The members of the classes in `sources`. Left out are words of `outside`, and any name that is also a string or a key
 * of a plain object or type, since those may be printed, sent or looked up.
 */
export function internalMembers(sources: readonly string[], outside: readonly string[]): string[] {
  const members = new Set<string>();
  const kept = new Set(outside.flatMap(wordsOf));
  const visit = (node: ts.Node): void => {
    const { name } = node as ts.NamedDeclaration;
    if (ts.isStringLiteralLike(node)) kept.add(node.text);
    else if (name && ts.isIdentifier(name)) {
      if (ts.isClassLike(node.parent) && ts.isClassElement(node)) members.add(name.text);
      else if (ts.isObjectLiteralExpression(node.parent) || ts.isTypeElement(node)) kept.add(name.text);
    }
    ts.forEachChild(node, visit);
  };
  for (const source of sources) visit(ts.createSourceFile('source.ts', source, ts.ScriptTarget.Latest, true));
  return [...members].filter((name) => !kept.has(name));
}

/** For esbuild's `mangleProps`. */
export function namesToShorten(): RegExp {
  const ours = filesIn('packages', SOURCE);
  const outside = [
    ...ours.filter((path) => !SHORTENED.test(path)),
    ...Object.entries(OUTSIDE).flatMap(([folder, pattern]) => filesIn(folder, pattern)),
  ];
  const names = internalMembers(ours.filter((path) => SHORTENED.test(path)).map(read), outside.map(read));
  return new RegExp(`^(${names.join('|')})$`);
}
