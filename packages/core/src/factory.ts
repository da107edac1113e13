import type { ControllerFactory } from './controller.js';

export function isFactory(value: unknown): value is ControllerFactory {
  const { name, create } = (value ?? {}) as Partial<ControllerFactory>;
  return typeof name === 'string' && typeof create === 'function';
}
