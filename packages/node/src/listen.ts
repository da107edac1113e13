import { randomBytes } from 'node:crypto';
import { checkChoice, checkInteger, checkKeys, checkThat, systemClock } from '@paceline/core';
import { JOIN_PREFIX, type SpreadHost, SpreadServer, type WebTransportLike, within } from '@paceline/webtransport';
import { cannotListen, LOOPBACK, resolveHost, urlHost } from './address.js';
import { type Certificate, createCertificate, hashCertificate } from './certificate.js';
import { asError, type Connection, toConnection, warnOf, welcome } from './connection.js';
import { chooseStack } from './stacks/choose.js';
import { CLOSE_GRACE_MS, type ConnectionRequest, type StackName } from './stacks/stack.js';

export interface ListenOptions {
  /** For each client, on any path. To refuse one, close its transport. */
  onConnection(transport: Connection, request: ConnectionRequest): unknown;
  /** Any free port unless given. */
  port?: number;
  /** 127.0.0.1 unless given. '0.0.0.0' or '::' serves other machines. */
  host?: string;
  /** A new development certificate unless given. */
  certificate?: Certificate;
  /** The best that is installed unless given. */
  stack?: StackName;
  /** Whether a session may take more connections when QUIC's window proves to be the limit. True unless given. */
  spread?: boolean;
  /** For what `onConnection` throws, and for a failure of the stack. A process warning unless given. */
  onError?(error: Error): void;
}

export interface Server {
  /** Where a client on this machine connects. */
  readonly url: string;
  readonly port: number;
  readonly stack: StackName;
  readonly protocol: 'http3' | 'http2';
  /** SHA-256, in hex, for clients to pin. */
  readonly certificateHash: string;
  /** Closes every connection too, and frees the port. */
  close(): Promise<void>;
}

const SECRET_BYTES = 16;

/** Starts a WebTransport server. */
export async function listen(options: ListenOptions): Promise<Server> {
  checkKeys('listen', options, ['onConnection', 'port', 'host', 'certificate', 'stack', 'spread', 'onError']);
  const { onConnection, port = 0, host = LOOPBACK, spread = true, onError = warnOf } = options;
  checkThat('onConnection', onConnection, typeof onConnection === 'function', 'a function');
  checkThat('onError', onError, typeof onError === 'function', 'a function');
  checkInteger('port', port, 0, 65_535);
  checkChoice('spread', spread, [true, false]);
  const address = await resolveHost('host', host);
  const stack = await chooseStack(options.stack);
  const certificate = options.certificate ?? (await createCertificate());
  const certificateHash = hashCertificate(certificate);

  const sessions = new Set<WebTransportLike>();
  const spreadHost: SpreadHost = {
    clock: systemClock,
    joins: new Map(),
    createSecret: (): Uint8Array => randomBytes(SECRET_BYTES),
  };
  let closing: Promise<void> | undefined;

  /** TCP would hide the loss that spreading looks for. */
  function offerSpreading(first: Connection): Connection {
    if (!spread || stack.name === 'http2') return first;
    const { webTransport, onSession } = first;
    return Object.assign(new SpreadServer(first, spreadHost), { stack: first.stack, webTransport, onSession });
  }

  function onSession(session: WebTransportLike, request: ConnectionRequest): void {
    const transport = toConnection(session, stack.name);
    const forget = (): boolean => sessions.delete(session);
    sessions.add(session);
    session.closed.then(forget, forget);
    const join = spreadHost.joins.get(request.path);
    // The stack's object is closed, not the transport, so that whoever listens to the transport hears of it.
    if (closing || (!join && request.path.startsWith(JOIN_PREFIX))) session.close();
    else if (join) join(transport);
    else welcome(session, () => onConnection(offerSpreading(transport), request), onError);
  }

  const server = await stack
    .serve({ address, port, certificate, onSession, onError: (error: unknown): void => onError(asError(error)) })
    .catch((error) => Promise.reject(cannotListen(address, port, error)));

  async function stop(): Promise<void> {
    for (const session of sessions) session.close();
    const goodbyes = Promise.allSettled([...sessions].map(({ closed }) => closed));
    await within(CLOSE_GRACE_MS, goodbyes).catch(() => {});
    await server.close();
  }

  return {
    url: `https://${urlHost(host === '0.0.0.0' || host === '::' ? LOOPBACK : host)}:${server.port}/`,
    port: server.port,
    stack: stack.name,
    protocol: stack.name === 'http2' ? 'http2' : 'http3',
    certificateHash,
    close(): Promise<void> {
      closing ??= stop();
      return closing;
    },
  };
}
