import { expect, it, vi } from 'vitest';
import { stackChooser } from './choose.js';
import { STACK_NAMES } from './stack.js';

function withInstalled(...installed) {
  const missing = Object.assign(new Error('Cannot find package'), { code: 'ERR_MODULE_NOT_FOUND' });
  const loader = (name) => vi.fn(async () => (installed.includes(name) ? { name } : Promise.reject(missing)));
  const loaders = Object.fromEntries(STACK_NAMES.map((name) => [name, loader(name)]));
  const warn = vi.fn();
  return { choose: stackChooser(loaders, warn), loaders, warn };
}

it.each([
  [['fails-components', 'rwebtransport', 'http2'], 'fails-components'],
  [['rwebtransport', 'http2'], 'rwebtransport'],
])('of %j takes %s, and loads no fallback', async (installed, name) => {
  const { choose, loaders, warn } = withInstalled(...installed);
  expect(await choose()).toEqual({ name });
  expect(loaders.http2).not.toHaveBeenCalled();
  expect(warn).not.toHaveBeenCalled();
});

it('warns once of falling back to HTTP/2, with the reasons', async () => {
  const { choose, warn } = withInstalled('http2');
  await Promise.all([choose(), choose()]);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/HTTP\/2.*addon: not installed; rwebtransport: not/)]]);
});

it('gives the stack that is asked for or nothing, and no warning', async () => {
  const { choose, warn } = withInstalled('fails-components', 'http2');
  expect(await choose('http2')).toEqual({ name: 'http2' });
  await expect(choose('rwebtransport')).rejects.toThrow('(rwebtransport: not installed)');
  await expect(choose('quic')).rejects.toThrow('stack must be one of');
  expect(warn).not.toHaveBeenCalled();
});

it('says what to install when there is nothing', () =>
  expect(withInstalled().choose()).rejects.toThrow('Install rwebtransport on Node 24'));
