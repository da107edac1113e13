import { checkRange, checkThat, type DatagramTransport, type TransportListener } from '@paceline/core';
import { takeCore } from './rwebtransport.js';

interface Writer {
  write(datagram: Uint8Array): Promise<void>;
  releaseLock(): void;
}

interface Reader {
  read(): Promise<{ done: boolean; value?: Uint8Array }>;
  releaseLock(): void;
}

/** What the adapter needs of a WebTransport: a browser's, or a Node stack's at either end. */
export interface WebTransportLike {
  readonly ready: Promise<unknown>;
  readonly closed: Promise<unknown>;
  /** 'reliable-only' once it has connected over HTTP/2. */
  readonly reliability?: string;
  readonly datagrams: {
    readonly maxDatagramSize?: number;
    readonly readable: { getReader(): Reader };
    readonly writable?: { getWriter(): Writer };
    createWritable?(): { getWriter(): Writer };
  };
  close(): void;
}

/** Stacks claim up to 16,384 bytes, and drop in silence what the path does not carry. */
const MAX_DATAGRAM_BYTES = 1200;
/** For a stack that does not know yet. */
const SAFE_DATAGRAM_BYTES = 1024;
/** IPv4 and UDP 28, QUIC's short header about 18, its tag 16, and the DATAGRAM frame with its stream ID 4. */
const OVERHEAD_BYTES = 66;
/** Bounds the queue inside the stream. `desiredSize` cannot, since in Chromium it never exceeds 1. */
const MAX_UNRESOLVED_WRITES = 32;
/** Firefox resolves writes at once, queues 10 datagrams for QUIC's pacer, and drops the oldest of any more. */
const FIREFOX_BURST_DATAGRAMS = 8;
const FIREFOX_BURST_MS = 4;
/** Closing a WebTransport drops what waits in its stream, so `close` waits this long for the session's goodbye to leave. */
const LAST_WRITES_MS = 100;

/** Set wherever the stack has them; the limits go by two names. Chromium's defaults lose parts of every burst. */
const SETTINGS = {
  incomingHighWaterMark: 1024,
  incomingMaxBufferedDatagrams: 1024,
  outgoingHighWaterMark: 8,
  outgoingMaxBufferedDatagrams: 8,
  outgoingMaxAge: 200,
};

/**
 * Takes over a WebTransport's datagrams, and leaves its streams free. There is no need to wait for `ready`.
 * Closing either one closes the other. It warns if the connection turns out to be over HTTP/2.
 */
export function fromWebTransport(webTransport: WebTransportLike): DatagramTransport {
  checkThat('webTransport', webTransport, !!webTransport?.datagrams, 'a WebTransport');
  const warnOfFallback = (): void => {
    if (webTransport.reliability !== 'reliable-only') return;
    console.warn(
      'Paceline: this WebTransport runs over HTTP/2, where TCP hides loss and queues without bound. ' +
        'Open it with connect() or with requireUnreliable: true to refuse that.',
    );
  };
  webTransport.ready.then(warnOfFallback, () => {});
  return adapt(webTransport, takeCore);
}

/** A page passes no `findCore`, and so carries nothing that only Node needs. */
export function adapt(webTransport: WebTransportLike, findCore?: typeof takeCore): DatagramTransport {
  const { datagrams } = webTransport;
  let writer: Writer | undefined;
  let reader: Reader | undefined;
  try {
    // Safari has only `createWritable`, Chromium only `writable`, and fails-components warns if that is touched.
    writer = (datagrams.createWritable?.() ?? (datagrams.writable as { getWriter(): Writer })).getWriter();
    reader = datagrams.readable.getReader();
  } catch (error) {
    // `createWritable` throws this once the transport has ended, and `closed` then says how.
    if ((error as Error).name !== 'InvalidStateError') throw error;
  }
  for (const [name, value] of Object.entries(SETTINGS)) {
    if (name in datagrams) Reflect.set(datagrams, name, value);
  }

  let listener: TransportListener | undefined;
  let state: 'connecting' | 'open' | 'draining' | 'closed' = 'connecting';
  let failure: Error | undefined;
  let unresolvedWrites = 0;
  let refused = false;
  const isFirefox = /Firefox/.test(globalThis.navigator?.userAgent);
  let burstDatagrams = 0;
  let burstEndMs = 0;
  let promisedBytes = 0;
  let hangUpTimer: ReturnType<typeof setTimeout> | undefined;

  function maxDatagramSize(): number {
    promisedBytes = Math.min(datagrams.maxDatagramSize || SAFE_DATAGRAM_BYTES, MAX_DATAGRAM_BYTES);
    return promisedBytes;
  }

  function hangUp(): void {
    clearTimeout(hangUpTimer);
    hangUpTimer = undefined;
    try {
      webTransport.close();
    } catch {
      // Some stacks throw when they are closed already.
    }
  }

  function end(error?: unknown): void {
    if (state === 'closed') return;
    state = 'closed';
    failure = error === undefined || error instanceof Error ? error : new Error(String(error));
    reader?.releaseLock();
    writer?.releaseLock();
    if (!hangUpTimer) hangUp();
    listener?.onClose(failure);
    listener = undefined;
  }

  /** Datagrams that came with the close, the peer's goodbye among them, are read first. */
  function onClosed(): void {
    if (state === 'closed' || state === 'draining') return;
    state = 'draining';
    setTimeout(end);
  }

  /** The streams also fail on a clean close, so `closed` has the first word. */
  function onStreamEnd(error?: unknown): void {
    Promise.race([webTransport.closed, Promise.reject(error)]).then(onClosed, end);
  }

  function wake(): void {
    if (!refused || unresolvedWrites > MAX_UNRESOLVED_WRITES / 2) return;
    refused = false;
    listener?.onWritable();
  }

  function isBurstFull(): boolean {
    const nowMs = performance.now();
    if (nowMs >= burstEndMs) {
      burstEndMs = nowMs + FIREFOX_BURST_MS;
      burstDatagrams = 0;
    }
    if (burstDatagrams++ < FIREFOX_BURST_DATAGRAMS) return false;
    setTimeout(wake, burstEndMs - nowMs);
    return true;
  }

  function onWritten(): void {
    if (--unresolvedWrites === 0 && hangUpTimer) hangUp();
    wake();
  }

  function onReady(): void {
    // fails-components ignores a `close` that comes before the handshake.
    if (state === 'closed') hangUp();
    else if (writer) state = 'open';
    wake();
  }

  async function readAll(reader: Reader): Promise<void> {
    while (listener) {
      const { value } = await reader.read();
      if (!value) return;
      listener?.onDatagram(value);
      // A hidden tab's timers come once a second.
      wake();
    }
  }

  const core = findCore?.(webTransport, end);
  webTransport.closed.then(onClosed, end);
  webTransport.ready.then(onReady, end);

  return {
    overheadBytes: OVERHEAD_BYTES,
    get maxDatagramSize(): number {
      return maxDatagramSize();
    },
    send(datagram: Uint8Array): boolean {
      if (datagram.length > promisedBytes) checkRange("A datagram's size", datagram.length, 0, maxDatagramSize());
      if (state !== 'open' || unresolvedWrites >= MAX_UNRESOLVED_WRITES || (isFirefox && isBurstFull())) {
        refused = true;
        return false;
      }
      unresolvedWrites++;
      // A copy, because a stack may keep the bytes, and a short view would pin the whole buffer behind it.
      (core?.sendDatagram(datagram) ?? (writer as Writer).write(new Uint8Array(datagram))).then(onWritten, onStreamEnd);
      return true;
    },
    listen(newListener: TransportListener): void {
      listener = newListener;
      core?.setDatagramSink((datagram) => listener?.onDatagram(datagram));
      if (state === 'closed') queueMicrotask(() => listener?.onClose(failure));
      else if (reader) readAll(reader).then(onStreamEnd, onStreamEnd);
    },
    close(): void {
      listener = undefined;
      if (state === 'open' && unresolvedWrites > 0) hangUpTimer = setTimeout(hangUp, LAST_WRITES_MS);
      end();
    },
  };
}
