import { checkKeys, checkRange, checkThat } from '@paceline/core';
import { parseHash } from './certificate.js';
import { asError, type Connection, toConnection, within } from './connection.js';
import { chooseStack } from './stacks/choose.js';
import type { Pinning, StackName } from './stacks/stack.js';

export interface ConnectOptions {
  /** Trust the certificate with this SHA-256 hash, in place of the system's authorities. */
  certificateHash?: string | Uint8Array;
  /** The best that is installed unless given. */
  stack?: StackName;
  /** For the handshake. 10,000 unless given. */
  timeoutMs?: number;
}

/** Opens a WebTransport session, and resolves when the server has accepted it. */
export async function connect(url: string | URL, options: ConnectOptions = {}): Promise<Connection> {
  checkKeys('connect', options, ['certificateHash', 'stack', 'timeoutMs']);
  const { certificateHash, timeoutMs = 10_000 } = options;
  checkThat('url', url, URL.canParse(String(url)) && new URL(url).protocol === 'https:', 'an https:// URL');
  checkRange('timeoutMs', timeoutMs, 1, 600_000);
  const pinning: Pinning = {};
  if (certificateHash !== undefined) {
    pinning.serverCertificateHashes = [{ algorithm: 'sha-256', value: parseHash(certificateHash) }];
  }

  const { href, origin } = new URL(url);
  const stack = await chooseStack(options.stack);
  const connection = toConnection(stack.open(href, pinning), stack.name);
  try {
    await within(timeoutMs, connection.webTransport.ready);
    return connection;
  } catch (cause) {
    connection.close();
    const protocol = stack.name === 'http2' ? 'HTTP/2' : 'HTTP/3';
    const trust = certificateHash ? 'certificateHash is its current one' : 'an authority signed its certificate';
    // The origin alone, since a query often holds a token.
    throw new Error(
      `Cannot connect to ${origin}: ${asError(cause).message.replace(/\.$/, '')}. ` +
        `Check that the server is up, that it speaks ${protocol}, and that ${trust}.`,
      { cause },
    );
  }
}
