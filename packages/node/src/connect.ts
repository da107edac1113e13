import { checkKeys, checkThat, shareParity } from '@paceline/core';
import { dial, type Pinning } from '@paceline/webtransport';
import { type Connection, toConnection } from './connection.js';
import { chooseStack } from './stacks/choose.js';
import type { StackName, Trust } from './stacks/stack.js';

export interface ConnectOptions {
  /** Trust only the certificate with this SHA-256 hash. Without it the stack judges, and not every one is fit to. */
  certificateHash?: string | Uint8Array;
  /** The best that is installed unless given. */
  stack?: StackName;
  /** For the handshake. 10,000 unless given. */
  timeoutMs?: number;
  /** Whether to open more connections when QUIC's window proves to be the limit. True unless given. */
  spread?: boolean;
}

const warnedOf = new Set<string>();

/** Gives what to check when a connection that is not pinned fails. */
function heedTrust({ authorities, warning, refusal }: Trust, origin: string): string {
  if (refusal) throw new Error(`Cannot connect to ${origin}: ${refusal}. Use the server's name, or certificateHash.`);
  if (warning && !warnedOf.has(warning)) {
    warnedOf.add(warning);
    process.emitWarning(`${warning}. Give connect a certificateHash, or another stack.`, { code: 'PACELINE_TRUST' });
  }
  return `an authority in ${authorities} signed its certificate`;
}

/** Opens a WebTransport session, and resolves when the server has accepted it. */
export async function connect(url: string | URL, options: ConnectOptions = {}): Promise<Connection> {
  checkKeys('connect', options, ['certificateHash', 'stack', 'timeoutMs', 'spread']);
  checkThat('url', url, URL.canParse(String(url)) && new URL(url).protocol === 'https:', 'an https:// URL');
  const stack = await chooseStack(options.stack);
  const target = new URL(url);
  const trust =
    options.certificateHash === undefined
      ? heedTrust(stack.trust(target.hostname), target.origin)
      : 'certificateHash is its current one';
  const protocol = stack.name === 'http2' ? 'HTTP/2' : 'HTTP/3';
  const advice = ` Check that the server is up, that it speaks ${protocol}, and that ${trust}.`;
  const open = ({ href }: URL, pinning: Pinning, timeoutMs: number): Connection =>
    toConnection(stack.open(href, pinning, timeoutMs), stack.name);
  const connection = await dial(target, options, open, advice);
  return Object.assign(connection, { stack: stack.name, onSession: shareParity });
}
