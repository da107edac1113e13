function deferred() {
  const result = {};
  result.promise = new Promise((resolve, reject) => Object.assign(result, { resolve, reject }));
  return result;
}

/** Lets every promise that can settle do so, and then the timers of no delay that they set. */
export async function settle() {
  await new Promise((resolve) => setImmediate(resolve));
  await new Promise((resolve) => setTimeout(resolve));
}

/** A WebTransport on real streams, whose handshake, writes and end the test drives. `extras` go on `datagrams`. */
export function mockWebTransport(extras = {}) {
  const ready = deferred();
  const closed = deferred();
  const written: Uint8Array[] = [];
  const controllers = {};
  let gate = { promise: Promise.resolve() };
  const writable = new WritableStream({
    start: (outgoing) => Object.assign(controllers, { outgoing }),
    async write(chunk) {
      await gate.promise;
      written.push(chunk);
    },
  });
  const readable = new ReadableStream(
    { start: (incoming) => Object.assign(controllers, { incoming }) },
    { highWaterMark: 64 },
  );
  const { incoming, outgoing } = controllers;

  const mock = {
    webTransport: {
      ready: ready.promise,
      closed: closed.promise,
      datagrams: { readable, writable, maxDatagramSize: 1203, ...extras },
      close: () => void mock.closeCalls++,
    },
    ready,
    closed,
    written,
    closeCalls: 0,
    /** As rwebtransport does: what finds the stream's queue full is dropped. */
    arrive: (datagram) => incoming.desiredSize > 0 && incoming.enqueue(datagram),
    /** Writes stay unresolved until the returned function is called. */
    stall() {
      gate = deferred();
      return gate.resolve;
    },
    failStreams(error) {
      incoming.error(error);
      outgoing.error(error);
    },
    failWrites: (error) => outgoing.error(error),
  };
  return mock;
}
