import type { Discard, RateLimit } from '../api.js';
import { clamp } from '../checks.js';
import type { ControllerFactory } from '../controller.js';
import type { Counters } from '../counters.js';
import type { SessionObserver } from '../observer.js';
import type { Port } from '../port.js';
import { URGENT_SPACING_MS } from '../receive/reporter.js';
import { MIN_RECEIVER_HALF_REPORT_INTERVAL_MS } from '../receiver-half-runner.js';
import type { Settings } from '../settings.js';
import type { FeedbackPacket } from '../wire/feedback.js';
import { ControllerHost } from './controller-host.js';
import { Gate } from './gate.js';
import type { Outbox } from './outbox.js';
import type { OutgoingMessage } from './outgoing-message.js';
import { PacketWriter } from './packet-writer.js';
import { LEAST_BITRATE, type Path } from './path.js';
import { PeerClock } from './peer-clock.js';
import { Prober } from './prober.js';
import { ReceiverHalfPlacement } from './receiver-half-placement.js';
import { SentLog } from './sent-log.js';
import type { PacketOutcomes } from './sent-record.js';
import { Thinning } from './thinning.js';
import { Watchdog } from './watchdog.js';

/** The sending side of a session: it feeds the controller, and lets packets out as the controller allows. */
export class Sender {
  host!: ControllerHost;
  placement: ReceiverHalfPlacement | undefined;
  observer: SessionObserver | undefined;
  /** When `poll` next has something to do. */
  wakeAtMs: number = Infinity;
  readonly #watchdog: Watchdog;
  readonly #settings: Settings;
  readonly #port: Port;
  readonly #path: Path;
  readonly #outbox: Outbox;
  readonly #counters: Counters;
  readonly #log: SentLog;
  readonly #writer: PacketWriter;
  readonly #gate: Gate;
  readonly #prober: Prober;
  readonly #thinning: Thinning;
  readonly #peerClock: PeerClock = new PeerClock();
  #factory!: ControllerFactory;
  /** Only pings leave, until feedback comes. */
  #isStalled = false;
  /** The last packet had another waiting behind it. If that one expires or is not needed, the next says so. */
  #hadMore = false;
  #ranDry = false;
  #receiverHalfEpoch = 0;
  /** How long the peer may hold feedback on the last packet. */
  #holdMs = 0;

  constructor(settings: Settings, port: Port, path: Path, outbox: Outbox, counters: Counters) {
    this.#settings = settings;
    this.#port = port;
    this.#path = path;
    this.#outbox = outbox;
    this.#counters = counters;
    // A random start keeps the packets of an earlier session on the same path from passing for this one's.
    this.#log = new SentLog(path, Math.floor(settings.random() * 2 ** 24));
    this.#writer = new PacketWriter(port, path, this.#log, outbox, counters, settings.random);
    this.#gate = new Gate(path);
    this.#prober = new Prober(path, (bitrate: number): void => this.setController(this.#factory, bitrate));
    this.#thinning = new Thinning(path);
    this.#watchdog = new Watchdog(path, settings.idleTimeoutMs);
  }

  get targetBitrate(): number {
    const { minBitrate, maxBitrate } = this.#settings;
    if (this.isBroken) return minBitrate;
    const wireBitrate = Math.min(this.host.targetBitrate, this.#path.maxBitrate);
    return clamp(Math.round(wireBitrate / this.#path.overheadFactor), minBitrate || LEAST_BITRATE, maxBitrate);
  }

  /** What held back the last packet that could not leave. */
  get limit(): RateLimit {
    if (this.isBroken) return 'stalled';
    return this.#port.writable ? this.#gate.limit : 'transport';
  }

  /** Either circuit breaker has tripped. */
  get isBroken(): boolean {
    return this.#isStalled || this.#watchdog.isStarved;
  }

  /** Since when the peer has owed news: of anything, or of one packet that it keeps quiet about. */
  get waitingSinceMs(): number {
    return Math.min(this.#watchdog.waitingSinceMs, this.#log.overlookedSinceMs);
  }

  /** When feedback would come if nothing were queued. Infinity while none is awaited. */
  get dueAtMs(): number {
    return this.#watchdog.waitingSinceMs + this.#path.minRttMs + this.#holdMs;
  }

  /** If the factory throws, the old controller stays. */
  setController(factory: ControllerFactory, shownBitrate = 0): void {
    const path = this.#path;
    const swapped = path.nextSequence > 0;
    // The target is 0 in an outage if `minBitrate` is, and nothing grows from that.
    const payloadBitrate = swapped ? Math.max(this.targetBitrate, LEAST_BITRATE) : this.#settings.startBitrate;
    const startBitrate = Math.max(payloadBitrate * path.overheadFactor, shownBitrate);
    const host = new ControllerHost(factory, { startBitrate, swapped, path, random: this.#settings.random });
    this.placement =
      factory.receiver && new ReceiverHalfPlacement(factory.receiver, this.#receiverHalfEpoch++, host, path);
    this.host = host;
    this.#factory = factory;
    this.#gate.probe = undefined;
  }

  onFeedback(report: FeedbackPacket): Discard | undefined {
    const { nowMs } = this.#path;
    const writtenAtMs = this.#peerClock.toMs(report.writtenAtTicks, nowMs);
    const outcomes = this.#log.onReport(report, writtenAtMs);
    if (!outcomes) return 'malformed';
    const isNewest = writtenAtMs > this.#peerClock.newestMs;
    if (isNewest) {
      this.#peerClock.onReport(writtenAtMs, nowMs);
      this.#thinning.onReport(writtenAtMs);
    }
    if (outcomes.isProgress) {
      this.#isStalled = false;
      this.#watchdog.onProgress(this.#log.awaitsFeedback, this.#holdMs);
    }
    this.#onOutcomes(outcomes);
    if (!isNewest && !outcomes.isProgress && outcomes.recovered.length === 0) return 'duplicate';
    if (!this.#path.hasRtt) return undefined;
    this.placement?.onFeedback(
      [...outcomes.recovered, ...outcomes.acked],
      isNewest ? report.receiverHalf : undefined,
      writtenAtMs,
    );
    this.placement?.offerIfDue(this.#port);
    return undefined;
  }

  /** The process was suspended, and that time is not the path's doing. */
  onSlept(): void {
    this.#log.rttValidFromMs = this.#path.nowMs;
    this.#watchdog.onProgress(this.#watchdog.isWaiting, this.#holdMs);
  }

  poll(): void {
    const watchdog = this.#watchdog;
    const { nowMs } = this.#path;
    const outcomes = this.#log.poll();
    if (outcomes) this.#onOutcomes(outcomes);
    this.host.poll();
    this.#isStalled ||= nowMs >= watchdog.stallAtMs;
    this.#prober.poll(this.host, !this.isBroken && !this.host.nextProbe && !this.#gate.probe);
    this.#sendData();
    if (nowMs >= watchdog.pingAtMs) this.#ping();
    this.wakeAtMs = Math.min(
      this.#log.wakeAtMs,
      this.host.timerAtMs,
      this.#gate.opensAtMs,
      this.#prober.wakeAtMs,
      this.#outbox.wakeAtMs,
      this.#port.writable ? watchdog.pingAtMs : Infinity,
      this.#isStalled ? Infinity : watchdog.stallAtMs,
    );
  }

  #onOutcomes(outcomes: PacketOutcomes): void {
    const { acked, lost, recovered } = outcomes;
    const counters = this.#counters;
    counters.packetsAcked += acked.length + recovered.length;
    counters.packetsLost += lost.length - recovered.length;
    for (const { bytes } of acked) counters.bytesAcked += bytes;
    for (const { bytes } of recovered) counters.bytesAcked += bytes;
    this.#outbox.onOutcomes(outcomes);
    if (acked.length + lost.length + recovered.length === 0) return;
    this.#watchdog.onData(acked.length + recovered.length, lost.length);
    this.observer?.onFeedback(outcomes);
    this.#prober.onFeedback(outcomes);
    this.host.onFeedback(outcomes);
  }

  #sendData(): void {
    const gate = this.#gate;
    let message = this.#outbox.next();
    this.#ranDry ||= this.#hadMore && !message;
    while (this.#hasCargo(message) && this.#port.writable && !this.#isStalled && !this.#log.isFull) {
      if (!gate.isOpen(this.host, this.#watchdog.isStarved, this.#prober.train?.bytesInFlight ?? 0)) return;
      const reportWithinMs = this.#reportWithinMs();
      const record = this.#writer.sendData(message, gate.probe, this.#isForReceiverHalf(), reportWithinMs);
      message = this.#outbox.next();
      if (!record) continue;
      gate.onSent(record.bytes);
      this.#prober.onSent(record.bytes, record.probe);
      this.#holdMs = this.#isForReceiverHalf()
        ? Math.max(reportWithinMs, MIN_RECEIVER_HALF_REPORT_INTERVAL_MS)
        : reportWithinMs;
      this.#log.threshold.holdMs = Math.min(this.#holdMs, URGENT_SPACING_MS);
      this.#watchdog.onSent(this.#holdMs);
      record.appLimited =
        (!message || this.#ranDry || gate.isAtMaxBitrate) && this.#path.bytesInFlight < this.host.windowBytes;
      this.#hadMore = !!message;
      this.#ranDry = false;
      this.observer?.onPacketSent(record);
      this.host.onPacketSent(record);
    }
    gate.pause('source');
  }

  #hasCargo(message: OutgoingMessage | undefined): boolean {
    return !!(message || this.#watchdog.isStarved || (this.host.nextProbe ?? this.#gate.probe)?.pad);
  }

  #isForReceiverHalf(): boolean {
    return !!this.placement?.isAtPeer;
  }

  #reportWithinMs(): number {
    if (this.#isForReceiverHalf()) return this.#path.latestRttMs;
    return this.#thinning.intervalFor(this.host.feedbackIntervalMs, this.host.windowBytes);
  }

  #ping(): void {
    const { isWaiting } = this.#watchdog;
    if (!this.#writer.sendPing(this.#isForReceiverHalf(), this.#isForReceiverHalf() ? this.#path.latestRttMs : 0))
      return;
    this.#watchdog.onPing();
    if (isWaiting) this.#counters.timeouts++;
  }
}
