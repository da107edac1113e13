import { Socket } from 'node:dgram';
import { createSession, glide } from 'paceline';
import { expect, it, onTestFinished, vi } from 'vitest';
import { encodeControl } from '../../core/src/wire/control.js';
import { client, echoServer, until } from './testing/udp.js';
import { connectUdp, listenUdp } from './udp.js';

it('carries datagrams of the largest size both ways, the first included', async () => {
  const { transport, received } = await client((await echoServer()).port);
  const datagram = Uint8Array.from({ length: transport.maxDatagramSize + 1 }, (_, i) => i).subarray(1);
  expect(transport.send(datagram)).toBe(true);
  await until(() => received.length);
  expect(received).toEqual([[...datagram]]);
  expect(transport.overheadBytes).toBe(28);
});

it('has its sessions answer an offer of shared parity', async () => {
  const onConnection = (transport) => createSession({ transport, controller: glide() });
  const { transport, received } = await client((await echoServer({ onConnection })).port);
  transport.send(encodeControl({ kind: 'sharing', isAnswer: false }));
  await until(() => received.length);
  expect(received).toEqual([[...encodeControl({ kind: 'sharing', isAnswer: true })]]);
});

it('works where sockets have no getSendQueueCount, as on Deno', async () => {
  const { getSendQueueCount } = Socket.prototype;
  Socket.prototype.getSendQueueCount = undefined;
  onTestFinished(() => Object.assign(Socket.prototype, { getSendQueueCount }));
  const { transport, received } = await client((await echoServer()).port);
  expect(transport.send(Uint8Array.of(1))).toBe(true);
  await until(() => received.length);
  expect(received).toEqual([[1]]);
});

it('ignores peers past the limit, and stragglers of a closed connection', async () => {
  const { port, peers } = await echoServer({ maxConnections: 2 });
  const [first, second, third] = [await client(port), await client(port), await client(port)];
  first.transport.send(Uint8Array.of(1));
  await until(() => first.received.length);
  peers[0].transport.close();
  for (const { transport } of [first, second, third, second]) transport.send(Uint8Array.of(2));
  await until(() => second.received.length === 2);
  expect(peers.map(({ received }) => received.length)).toEqual([1, 2]);
});

it('tells both ends when the server has closed', async () => {
  const server = await echoServer();
  const { transport, received, closes } = await client(server.port);
  transport.send(Uint8Array.of(1));
  await until(() => received.length);
  await server.close();
  expect(server.peers[0].closes).toEqual([undefined]);
  transport.send(Uint8Array.of(2));
  await until(() => closes.length);
  expect(closes).toMatchObject([{ code: 'ECONNREFUSED' }]);
  expect([transport.send(Uint8Array.of(3)), server.peers[0].transport.send(Uint8Array.of(3))]).toEqual([false, false]);
});

it('reports a handler that throws, and serves on', async () => {
  const onError = vi.fn();
  const { port } = await echoServer({ onError, onConnection: () => expect.unreachable('no room') });
  for (let i = 0; i < 2; i++) (await client(port)).transport.send(Uint8Array.of(1));
  await until(() => onError.mock.calls.length === 2);
  expect(onError.mock.calls[0][0].message).toContain('no room');
});

it('refuses bad options, naming them', async () => {
  await expect(connectUdp({ port: 0 })).rejects.toThrow('port must be an integer from 1 to 65535');
  await expect(listenUdp({})).rejects.toThrow('onConnection must be a function');
  await expect(listenUdp({ onConnection() {}, maxDatagramSize: 1e6 })).rejects.toThrow('maxDatagramSize');
});
