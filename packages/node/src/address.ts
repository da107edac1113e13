import { createSocket, type Socket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { isIP, isIPv6 } from 'node:net';
import { checkThat } from '@paceline/core';

/** Nothing here listens beyond this machine unless it is told to. */
export const LOOPBACK = '127.0.0.1';

/** Room for some 1,000 datagrams, if the system allows it, so that a pause for garbage collection loses none. */
const SOCKET_BUFFER_BYTES = 2 ** 21;

export const urlHost = (host: string): string => (isIPv6(host) ? `[${host}]` : host);

export const udpOverheadBytes = (address: string): number => (isIPv6(address) ? 48 : 28);

/** A name's IPv4 address if it has one, so that both ends of "localhost" agree. */
export async function resolveHost(name: string, host: string): Promise<string> {
  checkThat(name, host, typeof host === 'string' && host !== '', 'a name or an IP address');
  if (isIP(host)) return host;
  const addresses = await lookup(host, { all: true });
  return (addresses.find(({ family }) => family === 4) ?? addresses[0])?.address ?? host;
}

export function cannotListen(address: string, port: number, cause: unknown): Error {
  return new Error(`Cannot listen on ${urlHost(address)}:${port}: ${(cause as Error).message}`, { cause });
}

/** A socket for IP addresses of the same family as `address`. */
export function createUdpSocket(address: string): Socket {
  const family = isIPv6(address) ? 6 : 4;
  const socket = createSocket({
    type: `udp${family}`,
    // Node's own lookup puts off every send until the next tick, even for an address.
    lookup: (ip: string, _options: unknown, done: (error: null, ip: string, family: number) => void): void =>
      done(null, ip, family),
  });
  return socket.once('listening', () => {
    try {
      socket.setRecvBufferSize(SOCKET_BUFFER_BYTES);
    } catch {
      // Linux grants what it can; other systems refuse, and keep their default.
    }
  });
}

export async function bindUdp(address: string, port: number): Promise<Socket> {
  const socket = createUdpSocket(address);
  try {
    const listening = once(socket, 'listening');
    socket.bind(port, address);
    await listening;
    return socket;
  } catch (error) {
    socket.close();
    throw cannotListen(address, port, error);
  }
}
