import { once } from 'node:events';
import { expect, test } from 'vitest';
import { bundle, node24, run } from '../packages/node/src/testing/processes.js';

test('the per-session example gives each viewer the controller that it names, and refuses an unknown one', async () => {
  const server = run(node24, bundle('examples/per-session/server.ts'), '0');
  const client = bundle('examples/minimal/client.ts');
  try {
    const [greeting] = await Promise.race([once(server.child.stdout, 'data'), server]);
    const [, url, hash] = greeting.match(/over http3.* (\S+) (\S+)\n/);
    const view = (query) => run(node24, client, url + query, hash);
    const [first, second] = await Promise.all([
      view(''),
      view('?controller=tfwc'),
      view('?controller=x').catch(String),
    ]);
    for (const { stdout } of [first, second]) expect(stdout).toContain('Frame 60');
  } finally {
    server.child.kill('SIGINT');
  }
  const { stdout } = await server;
  for (const line of ['(glide) gets', '(tfwc) gets', 'no controller called "x"']) expect(stdout).toContain(line);
});
