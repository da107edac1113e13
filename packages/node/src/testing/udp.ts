import { onTestFinished, vi } from 'vitest';
import { connectUdp, listenUdp } from '../udp.js';

/** Waits on a condition and not on a time, so that a slow machine only takes longer. */
export const until = (condition) => vi.waitUntil(condition, { timeout: 20_000, interval: 5 });

export function closedAfterTest(resource) {
  onTestFinished(() => resource.close());
  return resource;
}

/** Keeps what reaches a transport. */
export function record(transport, onDatagram = (_) => {}) {
  const end = { transport, received: [], times: [], closes: [] };
  transport.listen({
    onDatagram(datagram) {
      end.received.push([...datagram]);
      end.times.push(performance.now());
      onDatagram(datagram);
    },
    onWritable() {},
    onClose: (error) => end.closes.push(error),
  });
  return end;
}

export async function echoServer(options = {}) {
  const peers = [];
  const onConnection = (transport) => peers.push(record(transport, (datagram) => transport.send(datagram)));
  return { peers, ...closedAfterTest(await listenUdp({ onConnection, ...options })) };
}

export const client = async (port) => record(closedAfterTest(await connectUdp({ port })));
