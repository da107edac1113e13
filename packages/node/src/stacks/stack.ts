import type { Pinning, WebTransportLike } from '@paceline/webtransport';
import type { Certificate } from '../certificate.js';

/** How long a closing end waits for its goodbye to leave. Without one, a browser reports a lost connection. */
export const CLOSE_GRACE_MS = 250;

export const STACK_NAMES = ['fails-components', 'rwebtransport', 'http2'] as const;

/** `http2` is fails-components without its HTTP/3 addon. */
export type StackName = (typeof STACK_NAMES)[number];

/** What a client sent when it connected. Only the address is more than its own word. */
export interface ConnectionRequest {
  /** With the query, if any. */
  readonly path: string;
  readonly origin: string | undefined;
  readonly remoteAddress: string;
}

export interface ServeOptions {
  /** An IP address. */
  readonly address: string;
  readonly port: number;
  readonly certificate: Certificate;
  onSession(session: WebTransportLike, request: ConnectionRequest): void;
  /** The server has failed after it started. */
  onError(error: unknown): void;
}

export interface StackServer {
  readonly port: number;
  close(): Promise<void>;
}

export interface Trust {
  /** Whose authorities it takes. */
  readonly authorities: string;
  /** Why a connection may be unsafe, or may fail for no fault of the server's. */
  readonly warning?: string;
  /** Why a connection would be unsafe for certain. */
  readonly refusal?: string;
}

/** A WebTransport implementation, with its peculiarities hidden. */
export interface Stack {
  readonly name: StackName;
  serve(options: ServeOptions): Promise<StackServer>;
  open(url: string, pinning: Pinning, timeoutMs: number): WebTransportLike;
  /** How it would judge this host's certificate, were that not pinned. */
  trust(hostname: string): Trust;
}

export async function acceptAll<Session>(
  sessions: AsyncIterable<Session>,
  accept: (session: Session) => void,
): Promise<void> {
  for await (const session of sessions) accept(session);
}
