import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { ControllerFactory } from '@paceline/core';
import { builtInControllers, InputError, type NamedController } from '@paceline/sim';
import { quote, resolveController } from '../lab.js';
import { fileError } from './file-error.js';

/** NAME or FILE, then perhaps #EXPORT, then perhaps :KEY=VALUE,KEY=VALUE. */
const ARGUMENT = /^(.*?)(?:#([\w$]+))?(?::([^:\\/]*))?$/s;

const isFile = (name: string): boolean => /[\\/]|\.[cm]?[jt]s$/i.test(name);

function isFactory(value: unknown): value is ControllerFactory {
  const { name, create } = (value ?? {}) as Partial<ControllerFactory>;
  return typeof name === 'string' && typeof create === 'function';
}

export const renamed = (factory: ControllerFactory, name: string): ControllerFactory => ({
  name,
  create: (context) => factory.create(context),
  receiver: factory.receiver,
});

function parseOptions(text: string | undefined): Record<string, unknown> {
  const entries = (text?.split(',') ?? []).map((pair) => {
    const [, key, value = ''] = /^\s*(\w+)\s*=\s*(\S.*?)\s*$/.exec(pair) ?? [];
    if (!key) throw new InputError(`${quote(pair)} is not an option; write key=value, with commas between options`);
    const isLiteral = /^(true|false|-?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?)$/.test(value);
    return [key, isLiteral ? value === 'true' || (value !== 'false' && Number(value)) : value];
  });
  return Object.fromEntries(entries);
}

/** Node before 22.18 cannot run TypeScript, but the user's project may well have a loader for it. */
async function importWithTsx(url: string): Promise<Record<string, unknown>> {
  let loader: { tsImport(url: string, parent: string): Promise<Record<string, unknown>> };
  try {
    loader = createRequire(url)('tsx/esm/api');
  } catch {
    throw new Error('this Node cannot run TypeScript; compile the file, install tsx beside it, or use Node 22.18+');
  }
  return loader.tsImport(url, url);
}

async function importFile(file: string): Promise<Record<string, unknown>> {
  try {
    statSync(file);
  } catch (error) {
    throw fileError(file, error);
  }
  const url = pathToFileURL(resolve(file)).href;
  try {
    return await import(url).catch((error) => {
      if (error?.code !== 'ERR_UNKNOWN_FILE_EXTENSION' || !/ts$/.test(url)) throw error;
      return importWithTsx(url);
    });
  } catch (cause) {
    throw new Error(
      `${file}: it cannot be loaded: ${cause instanceof SyntaxError ? cause : (cause as Error)?.message}`,
      {
        cause,
      },
    );
  }
}

async function importController(file: string, wanted: string | undefined): Promise<NamedController> {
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

export interface LoadedController {
  /** Its name is what reports call it, and includes any options. */
  readonly factory: ControllerFactory;
  /** What a user's file adds to the names that a scenario can use. */
  readonly named: Readonly<Record<string, NamedController>>;
}

/** From an argument such as `tfwc`, `tear:signal=delay` or `./mine.js`. */
export async function loadController(argument: string): Promise<LoadedController> {
  const [, name = '', exported, optionText] = ARGUMENT.exec(argument) as RegExpExecArray;
  const own = isFile(name) ? await importController(name, exported) : undefined;
  let factory: unknown;
  try {
    const known = own ? { [name]: own } : builtInControllers;
    factory = resolveController({ name, options: parseOptions(optionText) }, known, []);
  } catch (error) {
    const { problem, place } = error as InputError;
    if (/\.(json|ya?ml|csv)$/i.test(name)) {
      throw new Error(`${quote(name)} is not a controller; put --scenario before a scenario, and -o before an output`);
    }
    const isUnknown = !own && place.path?.length === 0;
    const hint = place.path && optionText === undefined && !isUnknown ? `; give options as ${name}:key=value` : '';
    throw new Error(isUnknown ? problem : `${argument}: ${problem}${hint}`, { cause: error });
  }
  if (!isFactory(factory)) throw new Error(`${name}: its function must return { name, create }, not ${quote(factory)}`);
  if (!own) return { factory: renamed(factory, argument), named: {} };
  if (optionText === undefined) return { factory, named: { [factory.name]: own } };
  return { factory: renamed(factory, `${factory.name}:${optionText}`), named: { [factory.name]: factory } };
}
