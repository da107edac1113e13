// Does to the workspaces of `paceline`, whose size a browser pays for, what an application's bundler cannot.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Plugin, transformSync } from 'esbuild';
import ts from 'typescript';
import { foldConstants } from './constants.js';
import { dropFieldDefinitions } from './fields.js';
import { shortenIdioms } from './idioms.js';
import { shortenNames, sourceNames } from './short-names.js';
import { type Edit, edited } from './syntax.js';
import { visibleNames } from './visible-names.js';

const WORKSPACES: readonly string[] = ['core', 'controllers', 'webtransport'];

export interface Shrunk {
  /** JavaScript, by the path of its source. */
  readonly modules: ReadonlyMap<string, string>;
  readonly sourceNames: Readonly<Record<string, string>>;
}

/** Compiles `entryPaths` and the sources that they import. Other code may use only what those paths export. */
export function shrink(entryPaths: readonly string[], options: ts.CompilerOptions): Shrunk {
  const program = ts.createProgram(entryPaths, options);
  const checker = program.getTypeChecker();
  const files = program.getSourceFiles().filter((file) => !file.isDeclarationFile);
  const entries = entryPaths.flatMap((path) => program.getSourceFile(path) ?? []);
  const shortNames = shortenNames(checker, files, visibleNames(checker, files, entries));
  const mangleProps = new RegExp(`^(${Object.keys(shortNames).join('|')})$`);
  const editsOf = (file: ts.SourceFile): Edit[] => [
    ...foldConstants(checker, file),
    ...dropFieldDefinitions(file),
    ...shortenIdioms(checker, file),
  ];
  const compile = (file: ts.SourceFile): string =>
    transformSync(edited(file.text, editsOf(file)), {
      loader: 'ts',
      target: 'es2022',
      mangleProps,
      mangleCache: shortNames,
    }).code;
  return {
    modules: new Map(files.map((file) => [resolve(file.fileName), compile(file)])),
    sourceNames: sourceNames(files, shortNames),
  };
}

function exportedPaths(workspace: string): string[] {
  const { exports } = JSON.parse(readFileSync(`packages/${workspace}/package.json`, 'utf8'));
  const paths: string[] = typeof exports === 'string' ? [exports] : Object.values(exports);
  return paths.map((path) => resolve('packages', workspace, path));
}

export function shrinkPlugin(): Plugin {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson({ ...config.compilerOptions, types: [] }, resolve());
  const { modules, sourceNames } = shrink(WORKSPACES.flatMap(exportedPaths), options);
  return {
    name: 'shrink',
    setup(build): void {
      build.onLoad({ filter: /\.ts$/ }, ({ path }) =>
        modules.has(path) ? { contents: modules.get(path) } : undefined,
      );
      mkdirSync('dist', { recursive: true });
      writeFileSync('dist/source-names.json', JSON.stringify(sourceNames, undefined, 2));
    },
  };
}
