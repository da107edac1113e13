import type { Channel, Session } from '@paceline/core';
import type { Source } from './source.js';

/** Sends full packets for as long as the session takes them, up to `totalBytes`. */
export function createBulkSource(totalBytes: number, onTransferred: () => void): Source {
  let unsentBytes = totalBytes;
  let awaitedBytes = totalBytes;
  let message = new Uint8Array(0);
  return {
    start(channel: Channel, session: Session): void {
      const sendNext = (): void => {
        const bytes = Math.min(unsentBytes, session.maxUnfragmentedBytes);
        if (bytes === 0 || session.closed) return;
        if (message.length !== bytes) message = new Uint8Array(bytes);
        unsentBytes -= bytes;
        channel.send(message);
      };
      channel.on('drain', sendNext);
      sendNext();
    },
    onMessage(data: Uint8Array): void {
      awaitedBytes -= data.length;
      if (awaitedBytes === 0) onTransferred();
    },
  };
}
