import { once } from 'node:events';
import { describe, expect, it } from 'vitest';
import { node24, run } from '../packages/node/src/testing/processes.js';

const example = (path, ...args) => run(node24, '--import', 'tsx', `examples/${path}`, ...args);

describe.concurrent('over HTTP/3', () => {
  it('the minimal client takes 60 frames from the minimal server, and both exit', async () => {
    const server = example('minimal/server.ts', '0');
    try {
      const [greeting] = await Promise.race([once(server.child.stdout, 'data'), server]);
      const [, url, hash] = greeting.match(/over http3.* (\S+) (\S+)\n/);
      const client = await example('minimal/client.ts', url, hash);
      expect(client).toEqual({ stdout: expect.stringMatching(/Frame 60 has \d+ bytes\n$/), stderr: '' });
    } finally {
      server.child.kill('SIGINT');
    }
    expect(await server).toEqual({ stdout: expect.stringMatching(/A client left after \d+ frames/), stderr: '' });
  });

  // A slow link, so that seven at once need little of the processor. GCC, SCReAM and NADA take longer than this to settle.
  it('each of seven controllers uses 70% of the link, at under a third of the uncontrolled p95 delay', async () => {
    const link = JSON.stringify({ bitrate: '1Mbps', delay: '20ms', queue: { time: '100ms' } });
    const names = ['tfwc', 'tfrc', 'tear', 'imtcp', 'reno', 'cubic', 'glide'];
    const flags = ['uncontrolled', ...names, '--json', '--link', link, '--duration', '6s', '--parallel', '7'];
    const { stdout } = await run(node24, '--import', 'tsx', 'bench/live/main.ts', ...flags);
    const [uncontrolled, ...rows] = JSON.parse(stdout);
    expect(rows.map(({ name }) => name)).toEqual(names);
    for (const { name, utilization, p95DelayMs } of rows) {
      expect(utilization, name).toBeGreaterThan(0.7);
      expect(p95DelayMs, name).toBeGreaterThan(20);
      expect(p95DelayMs, name).toBeLessThan(uncontrolled.p95DelayMs / 3);
    }
  });
});
