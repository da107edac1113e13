/**
 * What lies behind rwebtransport 0.2's streams. It is not public, so it is used only where all of it is found.
 * The streams cost a round trip to the QUIC thread for each write in turn, and drop all but 64 of a batch that arrives.
 */
export interface Core {
  readonly closed: { resolve(info: object): void; reject(error: Error): void };
  /** Copies the bytes at once. */
  sendDatagram(datagram: Uint8Array): Promise<unknown>;
  setDatagramSink(sink: (datagram: Uint8Array) => void): void;
}

/**
 * Also takes a server session's error before it becomes a rejection: the server hangs a promise on `closed` that
 * nobody can catch, so a client that vanishes would end the process.
 */
export function takeCore(webTransport: object, onError: (error: unknown) => void): Core | undefined {
  const { core } = webTransport as { core?: Partial<Core> };
  const closed = core?.closed;
  if (closed && 'remotePort' in webTransport) {
    closed.reject = (error: Error): void => {
      closed.resolve({ closeCode: 0, reason: error.message });
      onError(error);
    };
  }
  return closed && core.sendDatagram && core.setDatagramSink && (core as Core);
}
