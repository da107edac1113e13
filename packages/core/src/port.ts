import { blame, SessionError } from './errors.js';
import { MAX_DATAGRAM_BYTES, MIN_DATAGRAM_BYTES } from './limits.js';
import type { DatagramTransport } from './transport.js';

const IPV4_UDP_BYTES = 28;

/** The way out: the transport, and whether it will take a datagram now. */
export class Port {
  isBlocked = false;
  isClosed = false;
  readonly #transport: DatagramTransport;

  constructor(transport: DatagramTransport) {
    this.#transport = transport;
  }

  get writable(): boolean {
    return !this.isBlocked && !this.isClosed;
  }

  get overheadBytes(): number {
    return this.#transport.overheadBytes ?? IPV4_UDP_BYTES;
  }

  get maxDatagramBytes(): number {
    const bytes = this.#transport.maxDatagramSize;
    if (bytes >= MIN_DATAGRAM_BYTES) return Math.min(bytes, MAX_DATAGRAM_BYTES) | 0;
    throw new SessionError('transport', `maxDatagramSize must be at least ${MIN_DATAGRAM_BYTES}, got ${bytes}`);
  }

  send(datagram: Uint8Array): boolean {
    if (!this.writable) return false;
    try {
      if (this.#transport.send(datagram)) return true;
    } catch (error) {
      throw blame('transport', 'the transport', error);
    }
    this.isBlocked = true;
    return false;
  }
}
