import { type DatagramTransport, shareParity } from '@paceline/core';
import { adapt, takeCore, type WebTransportLike } from '@paceline/webtransport';
import type { StackName } from './stacks/stack.js';

/** One end of a WebTransport session, ready for `createSession`. */
export interface Connection extends DatagramTransport {
  readonly stack: StackName;
  /** The stack's own object for the first connection, whose streams are free. Its datagrams are taken. */
  readonly webTransport: WebTransportLike;
}

export const toConnection = (webTransport: WebTransportLike, stack: StackName): Connection =>
  Object.assign(adapt(webTransport, takeCore), { stack, webTransport, onSession: shareParity });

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
