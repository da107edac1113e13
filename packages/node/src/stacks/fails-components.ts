import { randomBytes } from 'node:crypto';
import type { Server, Socket } from 'node:net';
import type { Pinning, WebTransportLike } from '@paceline/webtransport';
import { acceptAll, type ServeOptions, type Stack, type StackServer, type Trust } from './stack.js';

type Headers = Record<string, string | undefined>;

interface LibrarySession extends WebTransportLike {
  readonly userData: { path: string };
  readonly header: Headers;
  readonly peerAddress?: string;
}

interface LibraryServer {
  readonly ready: Promise<unknown>;
  readonly closed: Promise<unknown>;
  /** Not public. Over HTTP/2, `serverInt` is Node's own server. */
  readonly transportInt: { readonly serverInt?: Server };
  createTransportInt(): Promise<void>;
  setRequestCallback(callback: (request: { header: Headers }) => Promise<object>): void;
  sessionStream(path: string, options: { noAutoPaths: boolean }): AsyncIterable<LibrarySession>;
  startServer(): void;
  stopServer(): void;
  address(): { port: number };
}

/** The part of the package that is used here; its own declarations leave out half of it. */
interface Library {
  readonly Http2Server: new (options: object) => LibraryServer;
  readonly Http3Server: new (options: object) => LibraryServer;
  readonly WebTransport: new (url: string, options: object) => WebTransportLike;
  readonly quicheLoaded: Promise<void>;
}

const PACKAGE = '@fails-components/webtransport';
const ADDON = `${PACKAGE}-transport-http3-quiche`;
const ADDON_COMPLAINT = /^(http3 loader:|Problem loading http3-quiche|Did you install @fails-components)/;
/** The library serves only paths that it was told of, so every request is steered to this one. */
const EVERY_PATH = '/';
const AUTHORITIES = "Node's list";
/** Its own limits come after ours, whose error says more. */
const TIMEOUT_MARGIN_MS = 100;

/** Without its addon the package prints stack traces as it loads. Those lines alone are held back. */
async function importQuietly(): Promise<Library> {
  const { log, error } = console;
  const filtered =
    (print: typeof log) =>
    (...parts: unknown[]): void => {
      if (typeof parts[0] !== 'string' || !ADDON_COMPLAINT.test(parts[0])) print(...parts);
    };
  Object.assign(console, { log: filtered(log), error: filtered(error) });
  try {
    const library: Library = await import(PACKAGE);
    await library.quicheLoaded;
    return library;
  } finally {
    Object.assign(console, { log, error });
  }
}

async function serve(Server: Library['Http2Server'], options: ServeOptions): Promise<StackServer> {
  const { address, port, certificate, onSession, onError } = options;
  const secret = randomBytes(32).toString('hex');
  const { cert, key: privKey } = certificate;
  // The addon binds with SO_REUSEADDR unless told not to, and a second server could then take this one's traffic.
  const quicheNodeSocketOptions = { reuseAddr: false };
  const server = new Server({ host: address, port, secret, cert, privKey, quicheNodeSocketOptions });
  // `startServer` would do this too, but swallows its errors and leaves `ready` pending.
  await server.createTransportInt();

  const sockets = new Set<Socket>();
  server.transportInt.serverInt?.on('connection', (socket) => {
    sockets.add(socket.on('close', () => sockets.delete(socket)));
  });
  server.setRequestCallback(async ({ header }) => ({
    status: 200,
    path: EVERY_PATH,
    header: { ...header, ':path': EVERY_PATH },
    userData: { path: header[':path'] },
  }));
  acceptAll(server.sessionStream(EVERY_PATH, { noAutoPaths: true }), (session) => {
    const remoteAddress = session.peerAddress?.replace(/:\d+$/, '') ?? '';
    onSession(session, { path: session.userData.path, origin: session.header.origin, remoteAddress });
  }).catch(onError);
  server.startServer();
  await server.ready;

  return {
    port: server.address().port,
    async close(): Promise<void> {
      server.stopServer();
      // It would wait for ever for a client that has gone quiet.
      for (const socket of sockets) socket.destroy();
      await server.closed;
    },
  };
}

/** Its handshake has two limits of its own, of 8 s and 2 s unless they are set. */
function timeouts(timeoutMs: number): object {
  const limitMs = timeoutMs + TIMEOUT_MARGIN_MS;
  return { quicConnectTimeout: limitMs, webTransportConnectTimeout: limitMs };
}

export function http3StackOf({ Http3Server, WebTransport }: Library): Stack {
  return {
    name: 'fails-components',
    serve: (options: ServeOptions): Promise<StackServer> => serve(Http3Server, options),
    open: (url: string, pinning: Pinning, timeoutMs: number): WebTransportLike =>
      new WebTransport(url, { ...pinning, ...timeouts(timeoutMs), requireUnreliable: true }),
    trust: (): Trust => ({
      authorities: AUTHORITIES,
      warning: "fails-components' HTTP/3 addon has its own check of certificates, which it calls unfit for production",
    }),
  };
}

export async function loadFailsComponents(): Promise<Stack> {
  await import(ADDON);
  return http3StackOf(await importQuietly());
}

export async function loadHttp2(): Promise<Stack> {
  const { Http2Server, WebTransport } = await importQuietly();
  return {
    name: 'http2',
    serve: (options: ServeOptions): Promise<StackServer> => serve(Http2Server, options),
    open: (url: string, pinning: Pinning, timeoutMs: number): WebTransportLike =>
      new WebTransport(url, { ...pinning, ...timeouts(timeoutMs), forceReliable: true }),
    // Node's own TLS judges.
    trust: (): Trust => ({ authorities: AUTHORITIES }),
  };
}
