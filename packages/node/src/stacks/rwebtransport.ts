import { existsSync, readdirSync } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { isIP } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Pinning, WebTransportLike } from '@paceline/webtransport';
import type { WebTransportCloseOptions, WebTransportServer } from 'rwebtransport';
import { LOOPBACK, urlHost } from '../address.js';
import type { Certificate } from '../certificate.js';
import { acceptAll, CLOSE_GRACE_MS, type ServeOptions, type Stack, type StackServer, type Trust } from './stack.js';

/**
 * The server has one `maxDatagramSize` for all its sessions, that of whichever it served last, so one client could
 * shrink everyone's. This much fits the 1,200-byte packet that every QUIC path carries.
 */
const SERVER_DATAGRAM_BYTES = 1150;

const AUTHORITIES_FOLDER = '/etc/ssl/certs';
/** BoringSSL finds an authority in a folder only by the hash of its name, and reads no bundle there. */
const HASHED_NAME = /^[\da-f]{8}\.\d+$/;

export function rwebtransportTrust(hostname: string, folder: string = AUTHORITIES_FOLDER): Trust {
  const trust = { authorities: folder };
  // It passes TLS no name for an address, and so none is checked.
  if (isIP(hostname.replace(/^\[|\]$/g, ''))) {
    return { ...trust, refusal: 'for an IP address, rwebtransport accepts any certificate that an authority signed' };
  }
  if (existsSync(folder) && readdirSync(folder).some((name) => HASHED_NAME.test(name))) return trust;
  return { ...trust, warning: `rwebtransport takes its authorities only from ${folder}, which has none it can read` };
}

type SessionCore = { closed: { promise: Promise<unknown> } };

/**
 * The server calls `closed.finally()` on each session just after it files it here, and drops the result, which then
 * rejects unhandled. `fromWebTransport` prevents that too, but is too late for a client that fails as it connects.
 */
class GuardedSessions extends Map<number, SessionCore> {
  override set(id: number, core: SessionCore): this {
    const { promise } = core.closed;
    promise.finally = (onSettled: () => void): Promise<unknown> => promise.then(onSettled, onSettled);
    return super.set(id, core);
  }
}

/** The stack reads its certificate only from files. They last until it has. */
async function withFiles<Result>(pem: Certificate, use: (paths: Certificate) => Promise<Result>): Promise<Result> {
  const folder = await mkdtemp(join(tmpdir(), 'paceline-'));
  try {
    const paths = { cert: join(folder, 'cert.pem'), key: join(folder, 'key.pem') };
    await writeFile(paths.cert, pem.cert);
    await writeFile(paths.key, pem.key, { mode: 0o600 });
    return await use(paths);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

export async function loadRwebtransport(): Promise<Stack> {
  if (!/^v(24|26)\./.test(process.version)) throw new Error(`it needs Node 24 or 26, and this is ${process.version}`);
  const library = await import('rwebtransport');

  async function serve({ address, port, certificate, onSession, onError }: ServeOptions): Promise<StackServer> {
    const server = await withFiles(certificate, async (paths): Promise<WebTransportServer> => {
      const starting = new library.WebTransportServer({ host: urlHost(address), port, ...paths });
      Object.assign(starting, { sessions: new GuardedSessions() });
      await starting.ready;
      return starting;
    });
    const stopped = server.closed.catch(onError);
    acceptAll(server.incomingSessions, (session) => {
      Object.defineProperty(session.datagrams, 'maxDatagramSize', { value: SERVER_DATAGRAM_BYTES });
      const { path, origin, remoteAddress } = session;
      onSession(session, { path, origin: origin ?? undefined, remoteAddress });
    }).catch(onError);
    return {
      port: server.port,
      async close(): Promise<void> {
        server.close();
        await stopped;
      },
    };
  }

  /** On a dead path the goodbye never leaves, and the client's thread would keep Node alive for 30 s more. */
  class Client extends library.WebTransport {
    override close(info?: WebTransportCloseOptions): void {
      super.close(info);
      const timer = setTimeout(() => this.core.shutdown(), CLOSE_GRACE_MS).unref();
      const cancel = (): void => clearTimeout(timer);
      this.closed.then(cancel, cancel);
    }
  }

  function open(href: string, pinning: Pinning): WebTransportLike {
    const url = new URL(href);
    // The stack tries only a name's first address, which is often ::1. A pinned certificate needs no name.
    if (url.hostname === 'localhost' && pinning.serverCertificateHashes) url.hostname = LOOPBACK;
    return new Client(url.href, pinning);
  }

  return { name: 'rwebtransport', serve, open, trust: rwebtransportTrust };
}
