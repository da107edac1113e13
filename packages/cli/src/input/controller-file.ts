import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isFactory } from '@paceline/core';
import type { NamedController } from '@paceline/sim';
import { fileError } from './file-error.js';

/** The loader of the tsx that is installed beside a file, if one is. */
function findTsx(url: string): string | undefined {
  try {
    // Only `require` can resolve from another file, but the CommonJS build that it finds cannot register its hooks.
    return createRequire(url)
      .resolve('tsx/esm/api')
      .replace(/\.cjs$/, '.mjs');
  } catch {
    return undefined;
  }
}

/** tsx comes first: Node runs TypeScript only from 22.18, and then refuses `export` in a project made by `npm init`. */
async function importTypeScript(url: string): Promise<Record<string, unknown>> {
  const loaderPath = findTsx(url);
  if (loaderPath) return (await import(pathToFileURL(loaderPath).href)).tsImport(url, url);
  return import(url).catch((error) => {
    if (error?.code !== 'ERR_UNKNOWN_FILE_EXTENSION') throw error;
    throw new Error('this Node cannot run TypeScript; compile the file, install tsx beside it, or use Node 22.18+');
  });
}

function explain(cause: unknown, file: string): string {
  if (!(cause instanceof SyntaxError)) return (cause as Error)?.message;
  if (!/token 'export'|import statement outside a module/.test(cause.message)) return String(cause);
  const renamed = basename(file).replace(/\.c?([jt]s)$/, '.m$1');
  return `${cause}; Node takes it for CommonJS, so call it ${renamed}, or put "type": "module" in package.json`;
}

async function importFile(file: string): Promise<Record<string, unknown>> {
  try {
    statSync(file);
  } catch (error) {
    throw fileError(file, error);
  }
  const url = pathToFileURL(resolve(file)).href;
  try {
    return await (/\.[cm]?ts$/i.test(file) ? importTypeScript(url) : import(url));
  } catch (cause) {
    throw new Error(`${file}: it cannot be loaded: ${explain(cause, file)}`, { cause });
  }
}

/** The export called `wanted`; otherwise the only one that could be a controller, or the default. */
export async function importController(file: string, wanted: string | undefined): Promise<NamedController> {
  const module = await importFile(file);
  const isCandidate = (value: unknown): boolean => isFactory(value) || typeof value === 'function';
  // A CommonJS file's exports arrive inside `default`.
  const all: Record<string, unknown> = isCandidate(module.default)
    ? module
    : { ...module, ...(module.default as object) };
  const names = Object.keys(all).filter((name) => isCandidate(all[name]));
  const name = wanted ?? (names.length === 1 ? names[0] : 'default');
  if (name !== undefined && names.includes(name)) return all[name] as NamedController;
  if (names.length === 0) {
    throw new Error(
      `${file}: it exports no controller; export default { name, create }, or a function that returns one`,
    );
  }
  throw new Error(
    `${file}: say which export is the controller, as in ${file}#${names[0]} (it has ${names.join(', ')})`,
  );
}

/** Where in the user's file an error began, such as " (mine.js:12)"; nothing if it began elsewhere. */
export function placeOfError(error: unknown, file: string | undefined): string {
  if (file === undefined || !(error instanceof Error)) return '';
  const name = basename(file);
  const afterName = error.stack?.split(/[\\/]/).find((part) => part.startsWith(`${name}:`));
  const [line] = afterName?.slice(name.length).match(/^:\d+/) ?? [];
  return placeOfError(error.cause, file) || (line ? ` (${file}${line})` : '');
}
