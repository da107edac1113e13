import { checkKeys, checkRange, checkThat, type DatagramTransport } from '@paceline/core';
import { fromWebTransport, type WebTransportLike } from './adapter.js';

export interface ConnectOptions {
  /** Trust only the certificate with this SHA-256 hash, given as hex or as bytes. */
  certificateHash?: string | Uint8Array;
  /** For the handshake. 10,000 unless given. */
  timeoutMs?: number;
}

/** One end of a WebTransport session, ready for `createSession`. */
export interface Connection extends DatagramTransport {
  /** The stack's own object, for its streams. Its datagrams are taken. */
  readonly webTransport: WebTransportLike;
}

export interface Pinning {
  serverCertificateHashes?: { algorithm: 'sha-256'; value: Uint8Array<ArrayBuffer> }[];
}

/** Takes hex with or without the colons that OpenSSL prints. */
export function parseHash(hash: string | Uint8Array): Uint8Array<ArrayBuffer> {
  // Always a copy: a view may be of a shared pool, and a stack may read the whole of it.
  const bytes = new Uint8Array(
    hash instanceof Uint8Array ? hash : (`${hash}`.match(/[^\s:]{1,2}/g) ?? []).map((pair) => Number(`0x${pair}`)),
  );
  const isValid = bytes.length === 32 && (hash instanceof Uint8Array || /^\s*([\da-f]{2}:?)+\s*$/i.test(hash));
  checkThat('certificateHash', hash, isValid, 'a SHA-256 hash, as 64 hex digits or 32 bytes');
  return bytes;
}

/** Rejects if `promise` takes longer than `timeoutMs`, and leaves no timer either way. */
export function within(timeoutMs: number, promise: Promise<unknown>): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`no answer in ${timeoutMs} ms`)), timeoutMs);
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Opens a WebTransport session from a browser, and resolves when the server has accepted it. */
export async function connect(url: string | URL, options: ConnectOptions = {}): Promise<Connection> {
  checkKeys('connect', options, ['certificateHash', 'timeoutMs']);
  const { certificateHash, timeoutMs = 10_000 } = options;
  checkRange('timeoutMs', timeoutMs, 1, 600_000);
  const webTransport = new WebTransport(url, {
    congestionControl: 'low-latency',
    requireUnreliable: true,
    ...(certificateHash !== undefined && {
      serverCertificateHashes: [{ algorithm: 'sha-256', value: parseHash(certificateHash) }],
    }),
  });
  const connection = Object.assign(fromWebTransport(webTransport), { webTransport });
  try {
    await within(timeoutMs, webTransport.ready);
    return connection;
  } catch (cause) {
    connection.close();
    throw new Error(`Cannot connect to ${new URL(url).origin}: ${(cause as Error).message}`, { cause });
  }
}
