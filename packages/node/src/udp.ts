import type { RemoteInfo, Socket } from 'node:dgram';
import { once } from 'node:events';
import {
  checkInteger,
  checkKeys,
  checkThat,
  type DatagramTransport,
  shareParity,
  type TransportListener,
} from '@paceline/core';
import { bindUdp, createUdpSocket, LOOPBACK, resolveHost, udpOverheadBytes } from './address.js';
import { warnOf, welcome } from './connection.js';

export interface ConnectUdpOptions {
  port: number;
  /** 127.0.0.1 unless given. */
  host?: string;
  /** 1,200 unless given. */
  maxDatagramSize?: number;
}

export interface ListenUdpOptions extends Partial<ConnectUdpOptions> {
  /** For the first datagram from each address and port. To receive that one too, listen before returning. */
  onConnection(transport: DatagramTransport, peer: { remoteAddress: string; remotePort: number }): unknown;
  /** Further peers are ignored. 1,024 unless given. */
  maxConnections?: number;
  /** For what `onConnection` throws, and for a failure of the socket. A process warning unless given. */
  onError?(error: Error): void;
}

export interface UdpServer {
  readonly port: number;
  /** Closes every connection too. */
  close(): Promise<void>;
}

/** For this long after a connection closes, what comes from its peer is a straggler and opens no new one. */
const LINGER_MS = 2000;

const checkDatagramSize = (size = 1200): number => checkInteger('maxDatagramSize', size, 256, 65_507);

interface Route {
  readonly socket: Socket;
  readonly address: string;
  /** Undefined on a connected socket. */
  readonly port?: number;
  release(): void;
}

class UdpTransport implements DatagramTransport {
  readonly maxDatagramSize: number;
  readonly overheadBytes: number;
  readonly onSession: typeof shareParity = shareParity;
  readonly #route: Route;
  #listener: TransportListener | undefined;
  #blocked = false;
  #ended: { error: Error | undefined } | undefined;

  constructor(route: Route, maxDatagramSize: number) {
    this.#route = route;
    this.maxDatagramSize = maxDatagramSize;
    this.overheadBytes = udpOverheadBytes(route.address);
  }

  send(datagram: Uint8Array): boolean {
    if (this.#blocked || this.#ended) return false;
    const { socket, address, port } = this.#route;
    // Node queues without bound what the kernel has no room for, so at the first sign of that, wait for it to clear.
    // Deno's sockets cannot tell.
    this.#blocked = (socket.getSendQueueCount?.() ?? 0) > 0;
    const onSent = this.#blocked ? (): void => this.#unblock() : undefined;
    if (port === undefined) socket.send(datagram, onSent);
    else socket.send(datagram, port, address, onSent);
    return true;
  }

  listen(listener: TransportListener): void {
    const ended = this.#ended;
    if (ended) queueMicrotask(() => listener.onClose(ended.error));
    else this.#listener = listener;
  }

  close(): void {
    this.#listener = undefined;
    this.end();
  }

  receive(datagram: Uint8Array): void {
    this.#listener?.onDatagram(datagram);
  }

  end(error?: Error): void {
    if (this.#ended) return;
    this.#ended = { error };
    this.#route.release();
    this.#listener?.onClose(error);
    this.#listener = undefined;
  }

  #unblock(): void {
    this.#blocked = false;
    this.#listener?.onWritable();
  }
}

/** A transport over plain UDP. It is neither encrypted nor authenticated: for labs only. */
export async function connectUdp(options: ConnectUdpOptions): Promise<DatagramTransport> {
  checkKeys('connectUdp', options, ['port', 'host', 'maxDatagramSize']);
  const port = checkInteger('port', options.port, 1, 65_535);
  const maxDatagramSize = checkDatagramSize(options.maxDatagramSize);
  const address = await resolveHost('host', options.host ?? LOOPBACK);
  const socket = createUdpSocket(address);
  const transport = new UdpTransport({ socket, address, release: (): unknown => socket.close() }, maxDatagramSize);
  socket.on('message', (datagram) => transport.receive(datagram)).on('error', (error) => transport.end(error));
  const connected = once(socket, 'connect');
  socket.connect(port, address);
  await connected;
  return transport;
}

/** The server for `connectUdp`. It believes any sender's address, so keep it off networks that are not yours. */
export async function listenUdp(options: ListenUdpOptions): Promise<UdpServer> {
  checkKeys('listenUdp', options, ['onConnection', 'port', 'host', 'maxDatagramSize', 'maxConnections', 'onError']);
  const { onConnection, port = 0, host = LOOPBACK, maxConnections = 1024, onError = warnOf } = options;
  checkThat('onConnection', onConnection, typeof onConnection === 'function', 'a function');
  checkThat('onError', onError, typeof onError === 'function', 'a function');
  checkInteger('port', port, 0, 65_535);
  checkInteger('maxConnections', maxConnections, 1, 1_000_000);
  const maxDatagramSize = checkDatagramSize(options.maxDatagramSize);
  const socket = await bindUdp(await resolveHost('host', host), port);
  const transports = new Map<string, UdpTransport>();
  let closing: Promise<void> | undefined;

  function accept(key: string, { address, port }: RemoteInfo): UdpTransport | undefined {
    if (transports.size >= maxConnections || port === 0) return undefined;
    const release = (): unknown => setTimeout(() => transports.delete(key), LINGER_MS).unref();
    const transport = new UdpTransport({ socket, address, port, release }, maxDatagramSize);
    transports.set(key, transport);
    const client = { close: (): void => transport.end() };
    welcome(client, () => onConnection(transport, { remoteAddress: address, remotePort: port }), onError);
    return transport;
  }

  async function stop(): Promise<void> {
    for (const transport of transports.values()) transport.end();
    await once(socket.close(), 'close');
  }

  socket.on('error', onError).on('message', (datagram, peer) => {
    const key = `${peer.address} ${peer.port}`;
    (transports.get(key) ?? accept(key, peer))?.receive(datagram);
  });
  return {
    port: socket.address().port,
    close(): Promise<void> {
      closing ??= stop();
      return closing;
    },
  };
}
