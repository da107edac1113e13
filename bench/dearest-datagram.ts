// Searches for the datagrams that cost a session most. A trial is a stream of one kind, whose fields start and step by
// amounts drawn from the edges of their ranges.
import { createSession, shareParity, type TransportListener, tear } from 'paceline';
import { createRandom } from 'paceline/sim';
import { SHARED_INDEX } from '../packages/core/src/repair/shared-parity.js';
import { encodeControl } from '../packages/core/src/wire/control.js';
import { encodePiece, encodePing, type PacketHeader } from '../packages/core/src/wire/data.js';
import { encodeFeedback } from '../packages/core/src/wire/feedback.js';

const STREAM_LENGTH = 1000;
const PENDING_PACKETS = 60_000;
/** Each datagram counts at its cheapest, which leaves out the compiler and the collector. */
const REPLAYS = 3;

type Pick = <Value>(...values: Value[]) => Value;
/** Gives the stream's nth datagram. The session's own packets are numbered from 0. */
type Stream = (nth: number) => Uint8Array;

const { half, settings } = tear().receiver as NonNullable<ReturnType<typeof tear>['receiver']>;
const offer = (epoch: number, bitrate = 1e6): Uint8Array =>
  encodeControl({
    kind: 'offer',
    epoch,
    name: half.name,
    start: { settings, bitrate, rttMs: 40, minRttMs: 40, maxPacketBytes: 1200 },
  });

function headers(pick: Pick): (nth: number) => PacketHeader {
  const step = pick(1, 2, -2, 100, 130_000);
  const fields = {
    unsettledCount: pick(0, 500_000),
    forReceiverHalf: pick(false, true),
    reportWithinMs: pick(0, 5000),
  };
  return (nth) => ({ number: (1 << 23) + nth * step, ...fields });
}

const kinds: Record<string, (pick: Pick) => Stream> = {
  ping(pick: Pick): Stream {
    const header = headers(pick);
    return (nth) => encodePing(header(nth), 8);
  },
  piece(pick: Pick): Stream {
    const header = headers(pick);
    const [count, firstIndex] = pick([1, 0], [2, 0], [64, 0], [64, 64], [64, 32], [8, 8], [3500, 0], [3500, 3500]);
    const [perMessage, messageStep] = [pick(count, count, 1), pick(1, 2, -1)];
    const fields = { count, channelId: 0, ordered: pick(false, true), body: new Uint8Array(pick(3, 1180)).fill(1, 1) };
    return (nth) => {
      const messageNumber = (messageStep < 0 ? STREAM_LENGTH - 1 : 0) + messageStep * Math.floor(nth / perMessage);
      return encodePiece(header(nth), { ...fields, messageNumber, index: firstIndex + (nth % perMessage) });
    };
  },
  'shared parity'(pick: Pick): Stream {
    const header = headers(pick);
    const [count, period] = [pick(1, 4, 16), pick(1, 4)];
    // It names `count` pieces of the newest message, or of each of the last eight. A small one may follow a large one.
    const bodies = [1180, 12].map((bytes) => new Uint8Array(bytes).fill(count, 0, pick(1, 8)));
    const fields = { count, channelId: 0, ordered: false, index: SHARED_INDEX };
    return (nth) =>
      encodePiece(header(nth), {
        ...fields,
        messageNumber: nth,
        body: bodies[Math.min(nth % period, 1)] as Uint8Array,
      });
  },
  report(pick: Pick): Stream {
    const step = pick(0, 1, 59);
    // Run 0 has arrived, and one that is longer would soon take in a skipped number and end the session.
    const runs = pick([1], [1, PENDING_PACKETS], new Array(255).fill(1), new Array(255).fill(200).fill(1, 0, 1));
    const arrivals = Array.from({ length: pick(0, 255) }, (_, index) => ({ behind: 2 * index, agoTicks: 0 }));
    const fields = { kind: 'feedback', runs, arrivals, receiverHalf: undefined } as const;
    return (nth) => encodeFeedback({ ...fields, writtenAtTicks: nth, highest: PENDING_PACKETS - 1 - nth * step }, 1200);
  },
  offer(pick: Pick): Stream {
    const [step, bitrate] = [pick(0, 1), pick(1, 1e12)];
    return (nth) => offer(nth * step, bitrate);
  },
};

/** Microseconds for each datagram that a new session takes before it closes. */
function costsUs(datagrams: readonly Uint8Array[], spacingMs: number, pendingPackets: number): number[] {
  let nowMs = 0;
  let listener: TransportListener | undefined;
  const outputs = { windowBytes: Infinity, pacingBitrate: Infinity, targetBitrate: 1e6, onFeedback(): void {} };
  const session = createSession({
    transport: {
      maxDatagramSize: 1200,
      send: (): boolean => true,
      listen(given: TransportListener): void {
        listener = given;
      },
      close(): void {},
    },
    controller: { name: 'unlimited', create: () => outputs },
    receiverHalves: [half],
    clock: { now: (): number => nowMs, setTimer: () => (): void => {} },
    random: () => 0,
  });
  shareParity(session);
  for (let count = 0; count < pendingPackets; count++) session.send(new Uint8Array(1));
  listener?.onDatagram(offer(0));
  return datagrams.flatMap((datagram) => {
    if (session.closed) return [];
    nowMs += spacingMs;
    const startMs = performance.now();
    listener?.onDatagram(datagram);
    return [1000 * (performance.now() - startMs)];
  });
}

/** Prints, for each kind, the dearest datagram and the stream that is dearest on average. */
export function reportDearestDatagrams(seed: number, trials: number): void {
  const random = createRandom(seed);
  const pick: Pick = (...values) => values[Math.floor(random() * values.length)] as (typeof values)[number];
  for (const [kind, makeStream] of Object.entries(kinds)) {
    let dearest = { us: 0, datagram: new Uint8Array() as Uint8Array, nth: 0 };
    let meanUs = 0;
    const isReport = kind === 'report';
    // A report's trial begins by sending all of the pending packets, so it gets fewer.
    for (let trial = 0; trial < (isReport ? trials / 8 : trials); trial++) {
      const stream = makeStream(pick);
      const datagrams = Array.from({ length: STREAM_LENGTH }, (_, nth) => stream(nth));
      const spacingMs = pick(0.01, 3);
      const replays = Array.from({ length: REPLAYS }, () =>
        costsUs(datagrams, spacingMs, isReport ? PENDING_PACKETS : 0),
      );
      const costs = (replays[0] ?? []).map((_, nth) => Math.min(...replays.map((replay) => replay[nth] ?? Infinity)));
      const us = Math.max(...costs);
      const nth = costs.indexOf(us);
      if (us > dearest.us) dearest = { us, datagram: datagrams[nth] as Uint8Array, nth };
      meanUs = Math.max(meanUs, costs.reduce((total, cost) => total + cost, 0) / STREAM_LENGTH);
    }
    const start = Buffer.from(dearest.datagram.subarray(0, 16)).toString('hex');
    console.log(
      `The dearest ${kind} took ${dearest.us.toFixed(0)} µs (number ${dearest.nth} of its stream, ${dearest.datagram.length} bytes from ${start}).`,
      `The dearest stream took ${meanUs.toFixed(1)} µs a datagram.`,
    );
  }
}
