import type {
  AckedPacket,
  Feedback,
  NoteData,
  Observed,
  PathState,
  SentMessage,
  SentPacket,
  Session,
  SessionObserver,
} from '@paceline/core';
import { EVENT, MEDIA_PREFIX } from '../format.js';
import type { Journal } from './journal.js';
import { APP_LIMITED, FATES, IN_PROBE, ROW } from './page.js';
import { roundMs } from './text.js';

const SAMPLE_INTERVAL_MS = 100;
const FLUSH_INTERVAL_MS = 1000;
/** Any shorter wait is usual: browsers round timers up to 4 ms. */
const LEAST_LOGGED_WAIT_MS = 8;

/** Writes down what a session does. It only reads, so the session acts as it would without it. */
export class Recorder implements SessionObserver {
  readonly #session: Session;
  readonly #engine: Observed;
  readonly #path: PathState;
  readonly #journal: Journal;
  #host: object | undefined;
  #sampleAtMs: number = -Infinity;
  #flushAtMs: number = -Infinity;
  /** When the session meant to wake, as of the last turn. */
  #dueAtMs: number = Infinity;
  #tickAtMs: number = Infinity;
  #cancelTick: (() => void) | undefined;
  #blockedSinceMs: number = Infinity;

  constructor(session: Session, engine: Observed, journal: Journal) {
    this.#session = session;
    this.#engine = engine;
    this.#path = engine.path;
    this.#journal = journal;
  }

  start(): void {
    this.#engine.sender.observer = this;
    this.#tick();
  }

  stop(): void {
    this.#engine.sender.observer = undefined;
    this.#cancelTick?.();
    this.#journal.flush();
  }

  onPacketSent({ sequence, bytes, appLimited, probe }: SentPacket): void {
    const flags = (appLimited ? APP_LIMITED : 0) | (probe ? IN_PROBE : 0);
    this.#journal.add(ROW.sent, flags, this.#path.nowMs, sequence, bytes);
  }

  onFeedback({ acked, lost, recovered }: Feedback): void {
    this.#addAcked(recovered);
    this.#addAcked(acked);
    for (const { sequence } of lost) this.#journal.add(ROW.lost, 0, this.#path.nowMs, sequence, 0);
  }

  onPacketReceived(number: number, bytes: number): void {
    this.#journal.add(ROW.received, 0, this.#path.nowMs, number, bytes);
  }

  onFate({ channelId, bytes, queuedAtMs, fate = 'closed' }: SentMessage): void {
    const index = fate === 'delivered' ? 0 : FATES.indexOf(fate);
    this.#journal.add(ROW.fate, (channelId << 3) | index, this.#path.nowMs, bytes, queuedAtMs);
  }

  onTurn(): void {
    const { nowMs } = this.#path;
    const { sender, port } = this.#engine;
    const lateMs = nowMs - Math.min(this.#dueAtMs, this.#tickAtMs);
    if (lateMs >= LEAST_LOGGED_WAIT_MS) this.add(EVENT.timerLate, { duration: roundMs(lateMs) });
    if (nowMs >= this.#tickAtMs) this.#tickAtMs = Infinity;
    this.#dueAtMs = Math.max(sender.wakeAtMs, nowMs);
    if (port.isBlocked) this.#blockedSinceMs = Math.min(this.#blockedSinceMs, nowMs);
    else if (this.#blockedSinceMs !== Infinity) this.#onUnblocked();
    if (sender.host !== this.#host) this.#onNewController();
    if (nowMs >= this.#sampleAtMs) this.#sample();
  }

  onNote(name: string, data: NoteData): void {
    this.#engine.readClock();
    this.add(MEDIA_PREFIX + name, data);
  }

  add(name: string, data: object): void {
    this.#journal.addEvent(this.#path.nowMs, name, data);
  }

  /** A session that only receives, or waits for feedback, has no timer due by which a busy thread would show. */
  #tick(): void {
    this.#engine.readClock();
    const tickAtMs = this.#path.nowMs + SAMPLE_INTERVAL_MS;
    this.#cancelTick = this.#session.clock.setTimer(SAMPLE_INTERVAL_MS, () => this.#tick());
    this.onTurn();
    this.#tickAtMs = tickAtMs;
  }

  #addAcked(packets: readonly AckedPacket[]): void {
    for (let index = 0; index < packets.length; index++) {
      const { sequence, timed, arrivedAtMs } = packets[index] as AckedPacket;
      this.#journal.add(ROW.acked, index === 0 ? 1 : 0, this.#path.nowMs, sequence, timed ? arrivedAtMs : NaN);
    }
  }

  #onUnblocked(): void {
    const durationMs = this.#path.nowMs - this.#blockedSinceMs;
    this.#blockedSinceMs = Infinity;
    if (durationMs >= LEAST_LOGGED_WAIT_MS) this.add(EVENT.transportBlocked, { duration: roundMs(durationMs) });
  }

  #onNewController(): void {
    const { host } = this.#engine.sender;
    this.#host = host;
    this.add(EVENT.controller, { name: host.name });
  }

  #sample(): void {
    const path = this.#path;
    const stats = this.#session.stats();
    this.#sampleAtMs = path.nowMs + SAMPLE_INTERVAL_MS;
    const rttMs = (valueMs: number): number | undefined => (path.hasRtt ? roundMs(valueMs) : undefined);
    this.add(EVENT.metrics, {
      min_rtt: rttMs(path.minRttMs),
      smoothed_rtt: rttMs(path.smoothedRttMs),
      latest_rtt: rttMs(path.latestRttMs),
      rtt_variance: rttMs(path.rttVariationMs),
      congestion_window: stats.windowBytes && Math.round(stats.windowBytes),
      bytes_in_flight: stats.bytesInFlight,
      pacing_rate: stats.pacingBitrate && Math.round(stats.pacingBitrate),
    });
    this.add(EVENT.state, {
      controller: stats.controller,
      target_bitrate: stats.targetBitrate,
      queued_bytes: stats.queuedBytes,
      limit: stats.limit,
      quic_window_limited: this.#engine.transport.isWindowLimited || undefined,
      figures: stats.figures,
    });
    if (path.nowMs < this.#flushAtMs) return;
    this.#flushAtMs = path.nowMs + FLUSH_INTERVAL_MS;
    this.#journal.flush();
  }
}
