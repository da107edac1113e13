import { isMainThread } from 'node:worker_threads';
import { type ControllerFactory, isFactory } from '@paceline/core';
import { builtInControllers, builtInLinks, builtInScenarios, InputError, type NamedController } from '@paceline/sim';
import { quote, resolveController } from '../lab.js';
import { importController } from './controller-file.js';
import { matchName } from './names.js';

/** NAME or FILE, then perhaps #EXPORT, then perhaps :KEY=VALUE,KEY=VALUE. */
const ARGUMENT = /^(.*?)(?:#([\w$]+))?(?::([^:\\/]*))?$/s;

const isFile = (name: string): boolean => /[\\/]|\.[cm]?[jt]s$/i.test(name);

export const renamed = (factory: ControllerFactory, name: string): ControllerFactory => ({
  name,
  create: (context) => factory.create(context),
  receiver: factory.receiver,
  unfair: factory.unfair,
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

export interface LoadedController {
  /** Its name is what reports call it, and includes any options. */
  readonly factory: ControllerFactory;
  /** What a user's file adds to the names that a scenario can use. */
  readonly named: Readonly<Record<string, NamedController>>;
  readonly file?: string;
}

/** `compare tfwc lte` is an easy slip. */
function refuseOtherKinds(name: string): void {
  const isScenario = /\.(json|ya?ml)$/i.test(name) || Object.hasOwn(builtInScenarios, name.toLowerCase());
  const flag = isScenario ? '--scenario' : Object.hasOwn(builtInLinks, name.toLowerCase()) && '--link';
  if (flag) throw new Error(`${quote(name)} is not a controller; put ${flag} before it`);
}

/** Each trial of a comparison loads its controller again. */
const warned = new Set<string>();

/** A function that declares no `optionNames` may read an option later, so one that it leaves unread is no error. */
function warningOfUnread(controller: NamedController, argument: string): NamedController {
  if (typeof controller !== 'function') return controller;
  return (options: Record<string, unknown>): ControllerFactory => {
    const unread = new Set<string | symbol>(Object.keys(options));
    const watched = new Proxy(options, {
      get(_, key): unknown {
        unread.delete(key);
        return Reflect.get(options, key);
      },
    });
    const factory = controller(watched as never);
    if (unread.size > 0 && !factory?.optionNames && isMainThread && !warned.has(argument)) {
      warned.add(argument);
      const names = [...unread].map(quote).join(' or ');
      process.stderr.write(`${argument} did not read the option ${names}. If that is misspelt, it has no effect.\n`);
    }
    return factory;
  };
}

/** From an argument such as `tfwc`, `tear:signal=delay` or `./mine.js`. */
export async function loadController(argument: string): Promise<LoadedController> {
  const [, typed = '', exported, optionText] = ARGUMENT.exec(argument) as RegExpExecArray;
  const name = isFile(typed) ? typed : matchName(typed, Object.keys(builtInControllers));
  refuseOtherKinds(name);
  const own = isFile(name) ? await importController(name, exported) : undefined;
  let factory: unknown;
  try {
    const known = own ? { [name]: warningOfUnread(own, argument) } : builtInControllers;
    factory = resolveController({ name, options: parseOptions(optionText) }, known, []);
  } catch (error) {
    const { problem } = error as InputError;
    const isKnown = own || Object.hasOwn(builtInControllers, name);
    const hint = optionText === undefined ? `; give options as ${name}:key=value` : '';
    throw new Error(isKnown ? `${argument}: ${problem}${hint}` : problem, { cause: error });
  }
  if (!isFactory(factory)) throw new Error(`${name}: its function must return { name, create }, not ${quote(factory)}`);
  if (!own) return { factory: renamed(factory, name + argument.slice(typed.length)), named: {} };
  if (optionText === undefined) return { factory, named: { [factory.name]: own }, file: name };
  return { factory: renamed(factory, `${factory.name}:${optionText}`), named: { [factory.name]: factory }, file: name };
}
