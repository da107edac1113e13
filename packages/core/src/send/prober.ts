import type { Feedback } from '../controller.js';
import type { ControllerHost } from './controller-host.js';
import type { Path } from './path.js';
import { ProbeTrain } from './probe-train.js';

const CHECK_EVERY_MS = 1000;
/** With a check and a few round trips, a wish is answered within 5 s. */
const SEARCH_EVERY_MS = 3000;
/** A source that uses less of the target than this does not test it. */
const THIN_SHARE = 0.75;
/** A train is sized to add this much queue, and twice the jitter, at the rate that the last one showed. */
const QUEUE_MS = 12;
const MAX_JITTER_MS = 15;
const MAX_TRAIN_MS = 120;
/** A train leaves faster than the rate that it has to show, which leaves room for jitter and overheads. */
const OVER_GOAL = 1.5;
/** A search ends when the next train would be less than this much longer: it has found the limit. */
const MIN_GROWTH = 1.4;
/** Two trains agree if the second shows at least this share of the first. */
const AGREEMENT = 0.85;
/** Without a wish, each train tries this multiple of the target. */
const EXPLORE_GAIN = 4;
/** A full bucket and a minute's income make 148 kB, which is under 20 kbit/s. */
const BUCKET_BYTES = 40_000;
const INCOME_BYTES_PER_MS = 1.8;
/** Until the bucket is full a search gets only enough to notice a link that has narrowed sharply. */
const SPOT_CHECK_BYTES = 2000;
/** Less than this is a stray request and not a stream, so a session that only receives never explores. */
const STREAM_BYTES = 4000;
/** A controller is restarted a little under what was shown, and may then ask for a little less than that. */
const RESTART_SHARE = 0.9;

/**
 * Finds out what the path has while the source does not show it. A search is a series of padded trains, each as
 * long as the one before has shown to be harmless. docs/session.md describes it.
 */
export class Prober {
  /** The train that is leaving or in flight. */
  train: ProbeTrain | undefined;
  wakeAtMs = Infinity;
  readonly #path: Path;
  readonly #restart: (bitrate: number) => void;
  #checkedAtMs = -Infinity;
  #searchedAtMs = -Infinity;
  #lostAtMs = -Infinity;
  #sentBytes = 0;
  #checkedBytes = 0;
  #checkedBitrate = Infinity;
  #isThin = true;
  #bucketBytes = BUCKET_BYTES;
  /** What this search may still spend. */
  #allowanceBytes = 0;
  #nextBytes = 0;
  #jitterMs = 0;
  #lastAtMostBitrate = Infinity;

  /** `restart` is how a controller without `onCapacity` learns of a higher rate. */
  constructor(path: Path, restart: (bitrate: number) => void) {
    this.#path = path;
    this.#restart = restart;
  }

  onSent(bytes: number, probe: unknown): void {
    if (this.train && probe === this.train) this.train.bytesInFlight += bytes;
    else this.#sentBytes += bytes;
  }

  onFeedback(feedback: Feedback): void {
    if (feedback.lost.some(({ probe }) => !probe)) this.#lostAtMs = this.#path.nowMs;
    this.train?.onFeedback(feedback);
  }

  /** `isFree`: no probe is leaving, and no circuit breaker has tripped. */
  poll(host: ControllerHost, isFree: boolean): void {
    const { nowMs, queuedBytes, desiredBitrate } = this.#path;
    const isStream = this.#sentBytes > STREAM_BYTES;
    const mayProbe = desiredBitrate > 0 || (host.takesCapacity && isStream);
    if (this.train?.bytesInFlight === 0 && isFree) this.#conclude(this.train, host);
    // Any stream is checked, so that its rate is known when a wish or a new controller comes.
    if ((mayProbe || isStream) && nowMs >= this.#checkedAtMs + CHECK_EVERY_MS) this.#check(host);
    if (this.#nextBytes > 0 && queuedBytes === 0 && isFree) this.#launch(host);
    this.wakeAtMs = mayProbe ? this.#checkedAtMs + CHECK_EVERY_MS : Infinity;
  }

  /** The unmet wish as a wire rate, or 0. */
  #wishBitrate({ targetBitrate }: ControllerHost): number {
    const { desiredBitrate, overheadFactor, maxBitrate } = this.#path;
    const bitrate = Math.min(desiredBitrate * overheadFactor, maxBitrate);
    return bitrate > targetBitrate ? bitrate : 0;
  }

  #check(host: ControllerHost): void {
    const { nowMs } = this.#path;
    const elapsedMs = nowMs - this.#checkedAtMs;
    const sentBytesPerMs = (this.#sentBytes - this.#checkedBytes) / elapsedMs;
    this.#checkedAtMs = nowMs;
    this.#checkedBytes = this.#sentBytes;
    this.#bucketBytes = Math.min(this.#bucketBytes + INCOME_BYTES_PER_MS * elapsedMs, BUCKET_BYTES);
    this.#isThin = 8000 * sentBytesPerMs < THIN_SHARE * Math.min(host.targetBitrate, this.#checkedBitrate);
    this.#checkedBitrate = host.targetBitrate;
    // A controller that measures capacity needs no help from a full source. To any other, loss is its own verdict.
    const isCalledFor = host.takesCapacity ? this.#isThin : nowMs - this.#lostAtMs > CHECK_EVERY_MS;
    if (this.train || !isCalledFor || nowMs - this.#searchedAtMs < SEARCH_EVERY_MS) return;
    this.#allowanceBytes =
      this.#bucketBytes < BUCKET_BYTES ? Math.min(SPOT_CHECK_BYTES, this.#bucketBytes) : BUCKET_BYTES;
    this.#jitterMs = MAX_JITTER_MS;
    this.#lastAtMostBitrate = Infinity;
    this.#nextBytes = 1 + QUEUE_MS * sentBytesPerMs;
  }

  #launch(host: ControllerHost): void {
    const { maxBitrate, maxPacketBytes, rttVariationMs } = this.#path;
    const wishBitrate = this.#wishBitrate(host);
    const bitrate = OVER_GOAL * (wishBitrate || Math.min(EXPLORE_GAIN * host.targetBitrate, maxBitrate));
    const bytes = Math.min(this.#nextBytes, wishBitrate ? Infinity : this.#allowanceBytes);
    const train = new ProbeTrain(bytes, Math.max(bitrate, this.#path.minBitrate), maxPacketBytes);
    this.#nextBytes = 0;
    if (!wishBitrate) {
      const costBytes = train.packets * train.packetBytes;
      const isWorthIt = costBytes <= this.#allowanceBytes && host.takesCapacity && host.targetBitrate < maxBitrate;
      if (!isWorthIt) return;
      this.#allowanceBytes -= costBytes;
      this.#bucketBytes -= costBytes;
    }
    this.#searchedAtMs = this.#checkedAtMs;
    // The least of the search, since its own trains vary the RTT.
    this.#jitterMs = Math.min(this.#jitterMs, 1 + 2 * rttVariationMs);
    host.nextProbe = this.train = train;
  }

  #conclude(train: ProbeTrain, host: ControllerHost): void {
    const { atLeastBitrate, atMostBitrate } = train.bounds(this.#jitterMs);
    const queueMs = QUEUE_MS + 2 * this.#jitterMs;
    const sentBytes = train.packets * train.packetBytes;
    // On a path of just the rate shown, a train queues only by as much as it is faster than that.
    const lengthMs = Math.min(queueMs / Math.max(1 - atLeastBitrate / train.bitrate, 0), MAX_TRAIN_MS);
    // A train that came through with no clear stretch may have been short-changed by jitter.
    const leastBytes = atMostBitrate === Infinity ? Math.min(2 * sentBytes, (MAX_TRAIN_MS * atLeastBitrate) / 8000) : 0;
    const nextBytes = Math.max((lengthMs * atLeastBitrate) / 8000, leastBytes);
    // One late packet looks like a narrow link, so it takes two trains to lower the estimate.
    const isSuspect = atMostBitrate < host.targetBitrate && atMostBitrate < AGREEMENT * this.#lastAtMostBitrate;
    const isOpenEnded = nextBytes > MIN_GROWTH * sentBytes && train.lostPackets < train.packets / 4;
    const wishBitrate = this.#wishBitrate(host);
    this.train = undefined;
    this.#nextBytes = isOpenEnded ? nextBytes : isSuspect ? sentBytes : 0;
    if (isSuspect) this.#allowanceBytes = this.#bucketBytes;
    let isWishMet = RESTART_SHARE ** 2 * atLeastBitrate > (wishBitrate || Infinity);
    if (host.takesCapacity) {
      host.onCapacity({ atLeastBitrate, atMostBitrate: Math.max(atMostBitrate, this.#lastAtMostBitrate) });
      isWishMet = wishBitrate > 0 && this.#wishBitrate(host) === 0;
    } else if (isWishMet || this.#isWorthRestart(atLeastBitrate, host, queueMs)) {
      this.#restart(RESTART_SHARE * atLeastBitrate);
    }
    this.#lastAtMostBitrate = atMostBitrate;
    if (!isWishMet) return;
    // A wish that is met is often followed by a larger one.
    this.#searchedAtMs = -Infinity;
    this.#nextBytes = 0;
  }

  /** For less than the wish, only a thin source on a path with no queue is worth a restart. */
  #isWorthRestart(shownBitrate: number, host: ControllerHost, queueMs: number): boolean {
    const { minRttMs, latestRttMs } = this.#path;
    const isGain = this.#wishBitrate(host) > 0 && shownBitrate > MIN_GROWTH * host.targetBitrate;
    return this.#nextBytes === 0 && isGain && this.#isThin && latestRttMs < minRttMs + 2 * queueMs;
  }
}
