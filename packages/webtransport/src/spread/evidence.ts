import { LossCause } from './loss-cause.js';

/** What limits a session: congestion on the path, QUIC's window, or neither as far as is known. */
export type Limit = 'path' | 'window' | 'unknown';

/** Long enough to hold several losses at 0.5% and 1 Mbit/s. */
const HISTORY_MS = 10_000;
/** How many rounds of probes describe the present. */
const RECENT_ROUNDS = 8;
const PACKET_BYTES = 1200;
/** A window averages 1.22 / √p packets at loss rate p (Mathis et al.). Cuts and bursts reach a third of that. */
const MEAN_WINDOW_PACKETS = 1.22;
const SAFE_WINDOW_PACKETS = 0.4;
/** The server's stack, quiche, grows a window only while datagrams wait for it, so loss wears it down much further. */
const SAFE_SERVER_WINDOW_PACKETS = 0.16;
/** A sender keeps about this much more than the path's round trip in flight, for frames and delayed acks. */
const FLIGHT_MARGIN_MS = 15;
/** Longer than a thread or a pacer commonly holds one of two probes. */
const HELD_MS = 8;
const MIN_HELD_PROBES = 2;
/** More than a sender's own frames leave, if it never drains. */
const STANDING_QUEUE_MS = 25;

/** The samples of the last `HISTORY_MS`, oldest first. */
type History<Sample> = (Sample & { readonly atMs: number })[];

const total = <Key extends string>(samples: Record<Key, number>[], key: Key): number =>
  samples.reduce((sum, sample) => sum + sample[key], 0);

const heldCount = (waits: { waitMs: number }[]): number => waits.filter(({ waitMs }) => waitMs > HELD_MS).length;

/**
 * What the probes have shown, and what follows from it.
 *
 * Probes that leave together meet the same queue on the path, so one that comes back later than another waited inside
 * QUIC. That alone is no reason to spread, since a window that congestion has cut is doing its job. The loss that cut
 * it must also be random.
 */
export class Evidence {
  minRttMs: number = Infinity;
  #isServerBusier = false;
  readonly #lossCause: LossCause = new LossCause();
  readonly #traffic: History<{ datagrams: number; bytesPerMs: number }> = [];
  readonly #path: History<{ rttMs: number; isRaced: boolean; precedesLoss?: true }> = [];
  readonly #losses: History<{ datagrams: number }> = [];
  readonly #waits: History<{ waitMs: number }> = [];

  /** How many windows would carry the present rate at the present loss, with room to spare. Fractional. */
  get neededWindows(): number {
    return this.#load / (this.#isServerBusier ? SAFE_SERVER_WINDOW_PACKETS : SAFE_WINDOW_PACKETS);
  }

  /** The packets in flight, times the root of the loss rate. */
  get #load(): number {
    const lost = total(this.#losses, 'datagrams');
    if (lost <= 0) return 0;
    const lossRate = Math.min(lost / total(this.#traffic, 'datagrams'), 1);
    const recent = this.#traffic.slice(-RECENT_ROUNDS);
    const flightBytes = (total(recent, 'bytesPerMs') / recent.length) * (this.minRttMs + FLIGHT_MARGIN_MS);
    return (flightBytes / PACKET_BYTES) * Math.sqrt(lossRate);
  }

  get isLossRandom(): boolean {
    return this.#lossCause.isRandom;
  }

  /** The flight is above one window's mean and has waited for it before, so it will again at the next burst of loss. */
  get hasOutgrownWindow(): boolean {
    return this.#load > MEAN_WINDOW_PACKETS && this.isLossRandom && heldCount(this.#waits) > 0;
  }

  limit(usedConnections: number): Limit {
    const queuesMs = this.#queuesMs().slice(-RECENT_ROUNDS);
    const isStanding = queuesMs.length === RECENT_ROUNDS && Math.min(...queuesMs) > STANDING_QUEUE_MS;
    if (isStanding || this.#lossCause.isCongestion) return 'path';
    const held = heldCount(this.#waits.slice(-RECENT_ROUNDS * usedConnections));
    return held >= MIN_HELD_PROBES * usedConnections && this.#lossCause.isRandom ? 'window' : 'unknown';
  }

  /** What passed in the busier direction since the last round. */
  addTraffic(datagrams: number, bytesPerMs: number, isServerBusier: boolean, atMs: number): void {
    this.#isServerBusier = isServerBusier;
    this.#traffic.push({ atMs, datagrams, bytesPerMs });
    for (const history of [this.#traffic, this.#path, this.#losses, this.#waits]) {
      while (atMs - (history[0]?.atMs ?? atMs) > HISTORY_MS) history.shift();
    }
  }

  /** The first echo of a round. Unless it raced a probe on a spare connection, it may have waited inside QUIC. */
  addPathRtt(rttMs: number, isRaced: boolean, atMs: number): void {
    this.#path.push({ atMs, rttMs, isRaced });
  }

  /** How much later than the first of its round an echo came, on a connection that carries datagrams. */
  addWait(waitMs: number, atMs: number): void {
    this.#waits.push({ atMs, waitMs });
  }

  /**
   * Negative for datagrams that a probe had only overtaken. The path was last sampled `roundsAgo` before them, and
   * their own connection then showed `connectionRttMs`.
   */
  addLoss(datagrams: number, roundsAgo: number, connectionRttMs: number, atMs: number): void {
    this.#losses.push({ atMs, datagrams });
    const before = this.#path.at(-roundsAgo);
    if (!before || before.precedesLoss || datagrams < 0) return;
    // Losses on several connections in one round say no more than one does.
    before.precedesLoss = true;
    const pathMs = before.isRaced ? before.rttMs - this.minRttMs : undefined;
    this.#lossCause.onLoss(pathMs, connectionRttMs - this.minRttMs, this.#queuesMs());
  }

  #queuesMs(): number[] {
    return this.#path.filter(({ isRaced }) => isRaced).map(({ rttMs }) => rttMs - this.minRttMs);
  }
}
