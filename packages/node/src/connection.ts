import type { DatagramTransport } from '@paceline/core';
import { fromWebTransport, type WebTransportLike } from '@paceline/webtransport';
import type { StackName } from './stacks/stack.js';

/** One end of a WebTransport session, ready for `createSession`. */
export interface Connection extends DatagramTransport {
  readonly stack: StackName;
  /** The stack's own object, for its streams. Its datagrams are taken. */
  readonly webTransport: WebTransportLike;
}

export const toConnection = (webTransport: WebTransportLike, stack: StackName): Connection =>
  Object.assign(fromWebTransport(webTransport), { stack, webTransport });

export const asError = (error: unknown): Error => (error instanceof Error ? error : new Error(String(error)));

export const warnOf = (error: Error): void => process.emitWarning(error);

/** Hands a new client to the application. If that throws or rejects, this client alone is closed. */
export async function welcome(
  client: { close(): void },
  handle: () => unknown,
  onError: (error: Error) => void,
): Promise<void> {
  try {
    await handle();
  } catch (error) {
    client.close();
    onError(asError(error));
  }
}

/** Rejects if `promise` takes longer than `timeoutMs`, and leaves no timer either way. */
export function within(timeoutMs: number, promise: Promise<unknown>): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`no answer in ${timeoutMs} ms`)), timeoutMs);
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
