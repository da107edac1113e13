import { checkChoice, checkKeys, checkRange, checkThat, type DatagramTransport } from '@paceline/core';
import { adapt, type WebTransportLike } from './adapter.js';
import { spreadClient } from './spread/client.js';

export interface ConnectOptions {
  /** Trust only the certificate with this SHA-256 hash, given as hex or as bytes. */
  certificateHash?: string | Uint8Array;
  /** For the handshake. 10,000 unless given. */
  timeoutMs?: number;
  /** Whether to open more connections when QUIC's window proves to be the limit. True unless given. */
  spread?: boolean;
}

/** One end of a WebTransport session, ready for `createSession`. */
export interface Connection extends DatagramTransport {
  /** The stack's own object for the first connection, whose streams are free. Its datagrams are taken. */
  readonly webTransport: WebTransportLike;
}

export interface Pinning {
  serverCertificateHashes?: { algorithm: 'sha-256'; value: Uint8Array<ArrayBuffer> }[];
}

/** Takes hex with or without the colons that OpenSSL prints. */
export function parseHash(hash: string | Uint8Array): Uint8Array<ArrayBuffer> {
  const values = hash instanceof Uint8Array ? [...hash] : `${hash}`.match(/[^\s:]./g)?.map((pair) => +`0x${pair}`);
  const isValid = values?.length === 32 && values.every((value) => value >= 0);
  checkThat('certificateHash', hash, isValid, 'a SHA-256 hash, as 64 hex digits or 32 bytes');
  // Always a copy: a view may be of a shared pool, and a stack may read the whole of it.
  return new Uint8Array(values as number[]);
}

/** Rejects if `promise` takes longer than `timeoutMs`, and leaves no timer either way. */
export function within(timeoutMs: number, promise: Promise<unknown>): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`no answer in ${timeoutMs} ms`)), timeoutMs);
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** What `connect` does in a browser and in Node alike. `open` starts one connection. */
export async function dial(
  url: string | URL,
  { certificateHash, timeoutMs = 10_000, spread = true }: ConnectOptions,
  open: (url: URL, pinning: Pinning, timeoutMs: number) => Connection,
  advice = '',
): Promise<Connection> {
  checkThat('url', url, /^https:\/\/./i.test(`${url}`), 'an https:// URL');
  checkRange('timeoutMs', timeoutMs, 1, 600_000);
  checkChoice('spread', spread, [true, false]);
  const pinning: Pinning = {};
  if (certificateHash !== undefined) {
    pinning.serverCertificateHashes = [{ algorithm: 'sha-256', value: parseHash(certificateHash) }];
  }
  const target = new URL(url);
  const first = open(target, pinning, timeoutMs);
  const { webTransport } = first;
  try {
    await within(timeoutMs, webTransport.ready);
  } catch (cause) {
    first.close();
    // The origin alone, since a query often holds a token.
    const reason = `${(cause as Error)?.message ?? cause}`.replace(/\.$/, '');
    throw new Error(`Cannot connect to ${target.origin}: ${reason}.${advice}`, { cause });
  }
  if (!spread) return first;
  const join = (path: string): Connection => open(new URL(path, target), pinning, timeoutMs);
  return Object.assign(spreadClient(first, join), { webTransport });
}

function openInBrowser(url: URL, pinning: Pinning): Connection {
  const webTransport = new WebTransport(url, { ...pinning, congestionControl: 'low-latency', requireUnreliable: true });
  return Object.assign(adapt(webTransport), { webTransport });
}

/** Opens a WebTransport session from a browser, and resolves when the server has accepted it. */
export async function connect(url: string | URL, options: ConnectOptions = {}): Promise<Connection> {
  checkKeys('connect', options, ['certificateHash', 'timeoutMs', 'spread']);
  if (!globalThis.WebTransport) throw new Error('WebTransport needs https: or localhost, or in Node "paceline/node"');
  return dial(url, options, openInBrowser, ' Check the server, and its certificate or certificateHash.');
}
