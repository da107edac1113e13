import { describe, expect, it } from 'vitest';
import { connect, listen } from './index.js';
import { bundle, node24, run } from './testing/processes.js';

const stories = bundle('packages/node/src/testing/stories.ts');
const tell = (node, stack, ...story) => run(node, stories, stack, ...story);
const SILENCE = { stdout: '', stderr: '' };

describe.concurrent.each([
  ['rwebtransport', node24],
  ['http2', process.execPath],
])('over %s, and Node then exits', (stack, node) => {
  it.each([
    ['messages go both ways, and either end closes cleanly', 'exchange'],
    ['a busy port, a wrong certificate and a handler that throws are each explained', 'refusals'],
    ['a client that is killed in mid-message ends its own session only', 'vanishingClient'],
  ])('%s', async (_, story) => expect(await tell(node, stack, story)).toEqual(SILENCE));
});

describe.concurrent('over HTTP/3, and Node then exits', () => {
  it.each([
    ["the server outlives QUIC's idle timeout", 'quicTimeout'],
    ['a message crosses a lossy link, which then dies', 'badLink'],
  ])('%s', async (_, story) => expect(await tell(node24, 'rwebtransport', story)).toEqual(SILENCE));

  it.each(['client', 'server'])('a session spreads when the %s sends through random loss', async (sender) =>
    expect(await tell(node24, 'rwebtransport', 'spreads', sender)).toEqual(SILENCE),
  );
});

describe.concurrent('with no stack named', () => {
  it('takes HTTP/3 on Node 24', async () => {
    expect(await tell(node24, '', 'defaultStack')).toEqual({ stdout: 'http3\n', stderr: '' });
  });

  it.skipIf(node24 === process.execPath)('takes HTTP/2 on an older Node, with one plain warning', async () => {
    const { stdout, stderr } = await tell(process.execPath, '', 'defaultStack');
    expect(stdout).toBe('http2\n');
    expect(stderr).toMatch(/^.*PACELINE_HTTP2.*needs Node 24.*\n.*trace-warnings.*\n$/);
  });
});

it('refuses bad options, naming them', async () => {
  await expect(listen({})).rejects.toThrow('onConnection must be a function');
  await expect(listen({ onConnection() {}, port: '4433' })).rejects.toThrow('port must be an integer');
  await expect(connect('http://127.0.0.1/')).rejects.toThrow('url must be an https:// URL');
  await expect(connect('https://127.0.0.1/', { hash: '' })).rejects.toThrow('no option "hash"');
});
