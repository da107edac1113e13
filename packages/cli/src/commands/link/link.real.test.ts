import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import { paceline, scratch, start } from '../../testing/command.js';

async function bound() {
  const socket = createSocket('udp4');
  onTestFinished(() => socket.close());
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  return socket;
}

test('relays to a UDP server with the delay and loss of its links, and reports them', async () => {
  const [server, client] = [await bound(), await bound()];
  server.on('message', (datagram, { port, address }) => server.send(datagram, port, address));
  const link = [
    { bitrate: '10Mbps', delay: '30ms' },
    { bitrate: '2Mbps', delay: '10ms', loss: { every: 4 }, reverse: { loss: 0 } },
  ];
  const file = scratch()('link.json', JSON.stringify({ link }));
  const { output, done } = start('link', `${server.address().port}`, '-s', file, '--duration', '1.2s', '--json');
  const { port } = await vi.waitFor(() => JSON.parse(output.stdout), { timeout: 30_000, interval: 5 });

  const roundTripsMs = [];
  const sentAtMs = performance.now();
  client.on('message', () => roundTripsMs.push(performance.now() - sentAtMs));
  for (let sent = 0; sent < 20; sent++) client.send(new Uint8Array(500), port, '127.0.0.1');
  const { code, stdout } = await done;

  const events = stdout.trim().split('\n').map(JSON.parse);
  expect(code).toBe(0);
  expect(roundTripsMs).toHaveLength(15);
  expect(roundTripsMs[0]).toBeGreaterThanOrEqual(80);
  expect(events.map(({ event }) => event)).toEqual(['listening', 'second', 'end']);
  expect(events[2]).toMatchObject({
    clients: 1,
    forward: { packets: 20, lossRate: 0.25, capacityBitrate: expect.closeTo(2e6, -5) },
    reverse: { packets: 15, lossRate: 0 },
  });
});

test('says where to connect, and refuses a port that is taken', async () => {
  const [server, other] = [await bound(), await bound()].map((socket) => `${socket.address().port}`);
  expect((await paceline('link', server, '--link', 'lte', '--duration', '5ms')).stdout).toMatch(
    new RegExp(`^Connect to 127.0.0.1:\\d+ to reach 127.0.0.1:${server} over lte\\..* in all `, 's'),
  );
  expect(await paceline('link', server, '--listen', other)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(new RegExp(`^paceline: .*${other}.*\n$`)),
  });
});
