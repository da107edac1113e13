import type { RemoteInfo } from 'node:dgram';
import { once } from 'node:events';
import { checkChoice, checkInteger, checkKeys, systemClock } from '@paceline/core';
import { bindUdp, createUdpSocket, LOOPBACK, resolveHost, udpOverheadBytes } from './address.js';
import { createNetwork, type Direction, type LinkStats, type NetworkOptions } from './sim.js';

export interface EmulatorOptions extends Omit<NetworkOptions, 'clock'> {
  /** The UDP server behind the link. 127.0.0.1 unless given. */
  targetPort: number;
  targetHost?: string;
  /** Where clients connect. Any free port of 127.0.0.1 unless given. */
  port?: number;
  host?: string;
  /** Whose packets take the link's forward direction. 'client' unless given. */
  sender?: 'client' | 'server';
}

export interface EmulatorStats {
  /** Those heard from, or sent to, in the last minute or two. */
  clients: number;
  /** Datagrams that were not relayed: the server's port was closed, or there were too many clients. */
  refusedPackets: number;
  forward: LinkStats;
  reverse: LinkStats;
}

export interface Emulator {
  readonly port: number;
  /** Replaces all the conditions; packets under way carry on. Its times count from now. */
  update(link: NetworkOptions['link']): void;
  /** Of the first link in series unless `hop` says otherwise. */
  stats(hop?: number): EmulatorStats;
  close(): Promise<void>;
}

interface Client {
  /** Cleared at each sweep, and set by a packet in either direction. */
  active: boolean;
  send(datagram: Uint8Array): void;
  close(): void;
}

/** Each takes a socket, so that the server can tell them apart. */
const MAX_CLIENTS = 512;
const SWEEP_MS = 60_000;

/** Relays UDP through the simulator's link model, in real time. All clients share the one link. */
export async function emulateLink(options: EmulatorOptions): Promise<Emulator> {
  const known = ['link', 'targetPort', 'targetHost', 'port', 'host', 'sender', 'seed', 'directory', 'readTrace'];
  checkKeys('emulateLink', options, known);
  const { targetPort, targetHost = LOOPBACK, port = 0, host = LOOPBACK, sender = 'client', ...model } = options;
  checkInteger('targetPort', targetPort, 1, 65_535);
  checkInteger('port', port, 0, 65_535);
  const [toServer, toClient]: [Direction, Direction] =
    checkChoice('sender', sender, ['client', 'server']) === 'client' ? ['forward', 'reverse'] : ['reverse', 'forward'];
  const [address, targetAddress] = await Promise.all([
    resolveHost('host', host),
    resolveHost('targetHost', targetHost),
  ]);
  if (port === targetPort && address === targetAddress) {
    throw new RangeError(`port and targetPort are both ${port}, so the link would relay to itself`);
  }

  const network = createNetwork({ ...model, clock: systemClock });
  const front = await bindUdp(address, port).catch((error) => {
    network.close();
    throw error;
  });
  const overheadBytes = udpOverheadBytes(address);
  const clients = new Map<string, Client>();
  let refusedPackets = 0;
  let closing: Promise<unknown> | undefined;
  const refuse = (): number => refusedPackets++;

  function admit(peer: RemoteInfo): Client {
    const back = createUdpSocket(targetAddress).on('error', refuse);
    let open = false;
    const outward = network.route<Uint8Array>(toServer, (datagram) => (open ? back.send(datagram) : refuse()));
    const homeward = network.route<Uint8Array>(toClient, (datagram) => front.send(datagram, peer.port, peer.address));
    const client: Client = {
      active: true,
      send(datagram: Uint8Array): void {
        client.active = true;
        outward.send(datagram, datagram.length + overheadBytes);
      },
      close(): void {
        open = false;
        back.close();
      },
    };
    back.on('message', (datagram) => {
      client.active = true;
      homeward.send(datagram, datagram.length + overheadBytes);
    });
    // This takes one tick, and a link delivers no sooner than its next timer.
    back.connect(targetPort, targetAddress, (error?: Error) => {
      open = !error;
    });
    return client;
  }

  front.on('error', refuse).on('message', (datagram, peer) => {
    const key = `${peer.address} ${peer.port}`;
    if (!clients.has(key) && clients.size < MAX_CLIENTS && peer.port !== 0) clients.set(key, admit(peer));
    const client = clients.get(key);
    if (client) client.send(datagram);
    else refuse();
  });

  const sweeper = setInterval(() => {
    for (const [key, client] of clients) {
      if (!client.active && clients.delete(key)) client.close();
      client.active = false;
    }
  }, SWEEP_MS);

  function stop(): Promise<unknown> {
    clearInterval(sweeper);
    network.close();
    for (const client of clients.values()) client.close();
    clients.clear();
    return once(front.close(), 'close');
  }

  return {
    port: front.address().port,
    update: (link: NetworkOptions['link']): void => network.update(link),
    stats: (hop?: number): EmulatorStats => ({
      clients: clients.size,
      refusedPackets,
      forward: network.stats('forward', hop),
      reverse: network.stats('reverse', hop),
    }),
    async close(): Promise<void> {
      closing ??= stop();
      await closing;
    },
  };
}
