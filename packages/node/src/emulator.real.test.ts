import { expect, it, onTestFinished, vi } from 'vitest';
import { emulateLink } from './emulator.js';
import { client, closedAfterTest, echoServer, until } from './testing/udp.js';

/** 1,000 bytes on the wire: 8 ms at 1 Mbit/s. */
const packet = (id) => new Uint8Array(972).fill(id);

async function setUp(link, options = {}) {
  const server = await echoServer();
  const emulator = closedAfterTest(await emulateLink({ targetPort: server.port, link, ...options }));
  return { server, emulator, near: await client(emulator.port) };
}

it('delivers no packet sooner than the rate and the delay allow, and counts wire bytes', async () => {
  const { server, emulator, near } = await setUp({ bitrate: '1Mbps', delay: '20ms' });
  const startMs = performance.now();
  for (let id = 0; id < 10; id++) near.transport.send(packet(id));
  await until(() => near.received.length === 10);
  for (let id = 0; id < 10; id++) {
    expect(near.received[id]).toEqual([...packet(id)]);
    expect(server.peers[0].times[id] - startMs).toBeGreaterThanOrEqual(20 + 8 * (id + 1));
    expect(near.times[id] - server.peers[0].times[id]).toBeGreaterThanOrEqual(20 + 8);
  }
  expect(emulator.stats()).toMatchObject({ forward: { sentBytes: 10_000 }, reverse: { sentBytes: 10_000 } });
});

it('drops what overflows the queue, and sends the rest when conditions change', async () => {
  const queue = { packets: 4 };
  const { emulator, near } = await setUp({ bitrate: '0bps', queue });
  for (let id = 0; id < 12; id++) near.transport.send(packet(id));
  await until(() => emulator.stats().forward.offeredPackets === 12);
  expect(emulator.stats().forward).toMatchObject({ sentPackets: 0, droppedPackets: 7 });
  expect(() => emulator.update({ bitrate: 5 })).toThrow('bitrate');
  emulator.update({ bitrate: '10Mbps', queue });
  await until(() => near.received.length === 5);
  expect(near.received.map(([id]) => id)).toEqual([0, 1, 2, 3, 4]);
});

it('keeps clients apart on the one link', async () => {
  const { server, emulator, near } = await setUp({ bitrate: '10Mbps' });
  const other = await client(emulator.port);
  near.transport.send(Uint8Array.of(1));
  other.transport.send(Uint8Array.of(2));
  await until(() => near.received.length && other.received.length);
  expect([near.received, other.received, server.peers.length]).toEqual([[[1]], [[2]], 2]);
  expect(emulator.stats()).toMatchObject({ clients: 2, forward: { sentPackets: 2 } });
});

it("puts the server's packets on the forward direction when it is the sender", async () => {
  const { server, emulator, near } = await setUp({ bitrate: '10Mbps', loss: { every: 2 } }, { sender: 'server' });
  for (let id = 0; id < 6; id++) near.transport.send(packet(id));
  await until(() => near.received.length === 3 && emulator.stats().forward.lostPackets === 3);
  expect(server.peers[0].received).toHaveLength(6);
});

it('outlives a server that is down, and relays again when it is back', async () => {
  const { server, emulator, near } = await setUp({ bitrate: '10Mbps' });
  await server.close();
  near.transport.send(Uint8Array.of(1));
  await until(() => emulator.stats().refusedPackets === 1);
  await echoServer({ port: server.port });
  near.transport.send(Uint8Array.of(2));
  await until(() => near.received.length);
  expect(near.received).toEqual([[2]]);
});

it('forgets a client that has gone quiet', async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => vi.useRealTimers());
  const { emulator, near } = await setUp({ bitrate: '10Mbps' });
  near.transport.send(Uint8Array.of(1));
  await until(() => near.received.length);
  vi.advanceTimersByTime(60_000);
  expect(emulator.stats().clients).toBe(1);
  vi.advanceTimersByTime(60_000);
  expect(emulator.stats().clients).toBe(0);
});

it('refuses bad options, naming them', async () => {
  const { port } = await echoServer();
  const good = { targetPort: port, link: { bitrate: '1Mbps' } };
  await expect(emulateLink({ ...good, targetPort: undefined })).rejects.toThrow('targetPort must be an integer');
  await expect(emulateLink({ ...good, link: { delay: '1ms' } })).rejects.toThrow('capacity is missing');
  await expect(emulateLink({ ...good, port })).rejects.toThrow('relay to itself');
  await expect(emulateLink({ ...good, port: (await echoServer()).port })).rejects.toThrow(/Cannot listen.*EADDRINUSE/);
});
