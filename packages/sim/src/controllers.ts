import { cubic, gcc, glide, imtcp, nada, reno, scream, tear, tfrc, tfwc } from '@paceline/controllers';
import { type ControllerFactory, checkKeys } from '@paceline/core';
import { InputError, quote } from './input/error.js';
import { suggest } from './input/explain.js';
import type { ControllerSpec } from './input/flow-spec.js';
import { toBitrate, toBytes, toMs } from './input/units.js';

/** A factory, or a function such as `tfrc` that makes one from options. */
export type NamedController = ControllerFactory | ((options: never) => ControllerFactory);

/** The controllers that a scenario can name. */
export const builtInControllers: Readonly<Record<string, NamedController>> = {
  glide,
  gcc,
  scream,
  nada,
  tfwc,
  tfrc,
  tear,
  imtcp,
  reno,
  cubic,
};

/** An option's name says what it measures, so a scenario may give it with a unit like any other quantity. */
function convertOption(name: string, value: unknown): unknown {
  if (typeof value !== 'string') return value;
  if (name.endsWith('Bitrate')) return toBitrate(value);
  if (name.endsWith('Bytes')) return toBytes(value);
  return name.endsWith('Ms') ? toMs(value) : value;
}

const ignoringCase = (typed: string, names: readonly string[]): string | undefined =>
  names.find((name) => name.toLowerCase() === typed.toLowerCase());

/** `path` is the spec's place in the scenario. */
export function resolveController(
  spec: ControllerSpec,
  known: Readonly<Record<string, NamedController>>,
  path: readonly (string | number)[],
): ControllerFactory {
  if (typeof spec === 'object' && 'create' in spec) return spec;
  const { name, options = {} } = typeof spec === 'string' ? { name: spec } : spec;
  const controller = known[Object.hasOwn(known, name) ? name : (ignoringCase(name, Object.keys(known)) ?? '')];
  if (!controller)
    throw new InputError(`no controller is called ${quote(name)}; ${suggest(name, Object.keys(known))}`, { path });
  if (typeof controller !== 'function') {
    if (Object.keys(options).length === 0) return controller;
    throw new InputError(`${quote(name)} takes no options; remove them`, { path: [...path, 'options'] });
  }
  try {
    const converted = Object.entries(options).map(([key, value]) => [key, convertOption(key, value)]);
    const factory = controller(Object.fromEntries(converted) as never);
    // A user's function may return anything, which the caller then refuses.
    if (factory?.optionNames) checkKeys(factory.name, options, factory.optionNames);
    return factory;
  } catch (error) {
    const { message } = error as Error;
    if (typeof spec === 'object') throw new InputError(message, { path: [...path, 'options'] });
    throw new InputError(`${message}; write { "name": ${quote(name)}, "options": { … } }`, { path });
  }
}
