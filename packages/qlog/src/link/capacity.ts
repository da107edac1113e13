// While a packet waits behind another the link is never idle, so the time between their arrivals shows its capacity.
// At other times the log gives only a lower bound.
import { bitrateOf, percentile, type Steps, sumOf } from '../statistics.js';
import type { Bottleneck, Passage } from './bottleneck.js';

/** The time for which a packet was at the head of the queue. */
export interface Service {
  readonly fromMs: number;
  readonly toMs: number;
  readonly bytes: number;
  /** How long it waited behind the packet before. */
  readonly behindMs: number;
  /** It left further behind that packet than it was sent, so the link and not the sender set the gap. */
  readonly isSpread: boolean;
  /** No packet waited behind it. */
  isLast: boolean;
}

/** The capacity in one step of time. */
export interface CapacityStep {
  /** False where the call sent too little to show it, and `bitrate` is a guess. */
  readonly isShown: boolean;
  readonly bitrate: number;
}

export const CAPACITY_STEP_MS = 500;
/** The link was busy for so much of the step that the rest can change little. */
const SHOWN_BUSY_SHARE = 0.9;
/** A radio sends in bursts, and each time that the queue runs empty about this much of one may go unused. */
const UNSEEN_BYTES = 3000;
/** Or it served this many packets at one rate, to within the tolerance, as a wire does. */
const STEADY_PACKETS = 8;
const STEADY_TOLERANCE = 1.1;
const LEAST_PAIRS = 3;
/** Bounds a guess by the rate over all the time that packets were held. Chosen with `npm run bench replay`. */
const MOST_OVER_HELD = 3;
/** A link that never queued had room to spare. How much is unknown. */
const HEADROOM = 1.5;

/** A packet lost at random has used the link, as over a radio. It counts with the next that arrives. */
export function servicesOf(passages: readonly Passage[]): Service[] {
  const services: Service[] = [];
  let lostBytes = 0;
  let lastSentAtMs = 0;
  for (const { packet, leftAtMs, behindMs, isOverflow } of passages) {
    if (packet.isLost) {
      lostBytes = isOverflow || behindMs === 0 ? lostBytes : lostBytes + packet.bytes;
      continue;
    }
    const bytes = packet.bytes + (behindMs > 0 ? lostBytes : 0);
    const before = services.at(-1);
    const isSpread = leftAtMs - (before?.toMs ?? leftAtMs) > STEADY_TOLERANCE * (packet.sentAtMs - lastSentAtMs);
    lastSentAtMs = packet.sentAtMs;
    if (before) before.isLast = behindMs === 0;
    services.push({
      fromMs: Math.min(packet.sentAtMs + behindMs, leftAtMs),
      toMs: leftAtMs,
      bytes,
      behindMs,
      isSpread,
      isLast: true,
    });
    lostBytes = 0;
  }
  return services;
}

const durationOf = ({ fromMs, toMs }: Service): number => toMs - fromMs;
const bytesOf = ({ bytes }: Service): number => bytes;

function isSteady(pairs: readonly Service[]): boolean {
  const msPerByte = pairs.map((service) => durationOf(service) / service.bytes);
  return (
    pairs.filter(({ isSpread }) => isSpread).length >= STEADY_PACKETS &&
    percentile(msPerByte, 0.9) < STEADY_TOLERANCE * percentile(msPerByte, 0.1)
  );
}

/** Each gap takes the value before it, or the first value if there is none before. */
function fillGaps(values: readonly (number | undefined)[]): number[] {
  let last = values.find((value) => value !== undefined) ?? 0;
  return values.map((value) => (last = value ?? last));
}

export function capacityOf({ jitterMs }: Bottleneck, services: readonly Service[], steps: Steps): CapacityStep[] {
  const busyShares = steps.cover(
    services.filter((service) => service.behindMs + durationOf(service) > 2 * jitterMs || service.behindMs > jitterMs),
  );
  const measured = steps
    .group(services, ({ toMs }) => toMs)
    .map((served, index) => {
      const deliveredBitrate = bitrateOf(sumOf(served, bytesOf), steps.stepMs);
      const busyShare = busyShares[index] as number;
      const pairs = served.filter(({ behindMs }) => behindMs > 0);
      const pairsMs = sumOf(pairs, durationOf);
      const pairBitrate =
        pairs.length >= LEAST_PAIRS && pairsMs > 0 ? bitrateOf(sumOf(pairs, bytesOf), pairsMs) : undefined;
      if (isSteady(pairs)) return { isShown: true, deliveredBitrate, bitrate: pairBitrate };
      const unseenBytes = UNSEEN_BYTES * served.filter(({ isLast }) => isLast).length;
      if (busyShare >= SHOWN_BUSY_SHARE && unseenBytes <= (1 - SHOWN_BUSY_SHARE) * sumOf(served, bytesOf))
        return { isShown: true, deliveredBitrate, bitrate: deliveredBitrate / busyShare };
      // Over a radio, pairs give the rate within a burst, which may be many times its mean.
      const heldBitrate = bitrateOf(sumOf(served, bytesOf), sumOf(served, durationOf));
      return {
        isShown: false,
        deliveredBitrate,
        bitrate: pairBitrate && Math.min(pairBitrate, MOST_OVER_HELD * heldBitrate),
      };
    });
  const guesses = fillGaps(measured.map(({ bitrate }) => bitrate || undefined));
  return measured.map(({ isShown, deliveredBitrate, bitrate = 0 }, index) => ({
    isShown,
    bitrate: isShown ? bitrate : Math.max(guesses[index] as number, HEADROOM * deliveredBitrate),
  }));
}
