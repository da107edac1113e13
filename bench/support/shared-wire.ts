import type { DatagramTransport, TransportListener } from 'paceline';

const SLOTS = 16_384;
const SLOT_BYTES = 1216;
const MAX_DATAGRAM_BYTES = 1200;

/** One direction between two threads, for any number of sessions: a ring with one writer and one reader. */
export class SharedWire {
  readonly #counts: Int32Array;
  /** Of each slot: its session, and its length. */
  readonly #labels: Uint16Array;
  readonly #bytes: Uint8Array;

  static allocate(): SharedArrayBuffer {
    return new SharedArrayBuffer(8 + SLOTS * (4 + SLOT_BYTES));
  }

  constructor(memory: SharedArrayBuffer) {
    this.#counts = new Int32Array(memory, 0, 2);
    this.#labels = new Uint16Array(memory, 8, 2 * SLOTS);
    this.#bytes = new Uint8Array(memory, 8 + 4 * SLOTS);
  }

  /** A full ring drops the datagram, as a socket would. */
  write(sessionId: number, datagram: Uint8Array): void {
    const written = Atomics.load(this.#counts, 0);
    if (written - Atomics.load(this.#counts, 1) === SLOTS) return;
    const slot = written % SLOTS;
    this.#labels[2 * slot] = sessionId;
    this.#labels[2 * slot + 1] = datagram.length;
    this.#bytes.set(datagram, slot * SLOT_BYTES);
    Atomics.store(this.#counts, 0, written + 1);
  }

  read(listeners: readonly TransportListener[]): void {
    const written = Atomics.load(this.#counts, 0);
    for (let read = Atomics.load(this.#counts, 1); read < written; read++) {
      const slot = read % SLOTS;
      const start = slot * SLOT_BYTES;
      const datagram = this.#bytes.subarray(start, start + (this.#labels[2 * slot + 1] as number));
      listeners[this.#labels[2 * slot] as number]?.onDatagram(datagram);
    }
    Atomics.store(this.#counts, 1, written);
  }
}

/** One thread's transports, which take what has come every millisecond. */
export function sharedTransports(count: number, out: SharedArrayBuffer, back: SharedArrayBuffer): DatagramTransport[] {
  const [outgoing, incoming] = [new SharedWire(out), new SharedWire(back)];
  const listeners: TransportListener[] = [];
  setInterval(() => incoming.read(listeners), 1).unref();
  return Array.from({ length: count }, (_, id) => ({
    maxDatagramSize: MAX_DATAGRAM_BYTES,
    send(datagram: Uint8Array): boolean {
      outgoing.write(id, datagram);
      return true;
    },
    listen(listener: TransportListener): void {
      listeners[id] = listener;
    },
    close(): void {},
  }));
}
