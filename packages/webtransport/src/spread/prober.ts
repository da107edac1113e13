import type { Dealer, Subflow } from './dealer.js';
import { Evidence } from './evidence.js';
import { BALANCE, ECHO_BYTES, ROUND, sealProbe } from './probe.js';

/** The probes that left together. */
interface Round {
  readonly number: number;
  readonly sentAtMs: number;
  readonly usedSlots: number;
  /** By slot, the datagrams sent before the probe. Cleared by its echo. */
  readonly sent: (number | undefined)[];
  readonly isRaced: boolean;
  firstRttMs?: number;
}

/** What is known of one connection. */
interface Route {
  heardRound: number;
  /** In both directions, modulo 256. */
  lostDatagrams: number;
  rttMs: number;
  minRttMs: number;
  /** Behind the first echo of a round. */
  lagMs: number;
  minLagMs: number;
}

/** Those that a byte can number. */
const KEPT_ROUNDS = 256;
/** A connection whose echoes are further behind another's is stalled or gone. */
const SILENT_ROUNDS = 2;
/** More than are in flight on the longest path. */
const OUTAGE_ROUNDS = 12;
/** One whose echoes never come this close to the first takes a longer route, and would reorder every frame. */
const MAX_ROUTE_LAG_MS = 10;
/** One that holds datagrams for this long is left to drain. */
const BACKLOG_MS = 30;

/** Sends a probe on every connection at once, and turns the echoes into evidence. */
export class Prober {
  readonly evidence: Evidence = new Evidence();
  sentRounds = 0;
  readonly #rounds: Round[] = [];
  readonly #routes: WeakMap<Subflow, Route> = new WeakMap();
  #heardRound = -1;

  get isAnswered(): boolean {
    return this.#heardRound >= 0;
  }

  /** No connection has echoed lately. */
  get isSilent(): boolean {
    return this.sentRounds - this.#heardRound > OUTAGE_ROUNDS;
  }

  /** Whether the connection works, and as well as the others. */
  isFit(subflow: Subflow | undefined): boolean {
    const route = subflow && this.#routes.get(subflow);
    if (!route || route.heardRound < this.#heardRound - SILENT_ROUNDS) return false;
    return route.minLagMs < MAX_ROUTE_LAG_MS && route.lagMs < BACKLOG_MS;
  }

  /** `orders` go on the first connection only. */
  send({ subflows, usedSlots }: Dealer, orders: number[], nowMs: number): void {
    const number = this.sentRounds++;
    const sent = subflows.map((subflow) => subflow?.sent);
    const isRaced = subflows.some((subflow, slot) => slot > 0 && this.isFit(subflow));
    this.#rounds[number % KEPT_ROUNDS] = { number, sentAtMs: nowMs, usedSlots, sent, isRaced };
    subflows.forEach((subflow, slot) => {
      const probe = Uint8Array.from([...new Uint8Array(ECHO_BYTES), ...(slot === 0 ? orders : [])]);
      probe[ROUND] = number;
      subflow?.transport.send(sealProbe(probe));
    });
  }

  onEcho(echo: Uint8Array, subflow: Subflow, slot: number, nowMs: number): void {
    const round = this.#rounds[echo[ROUND] ?? -1];
    const sent = round?.sent[slot];
    if (!round || sent === undefined) return;
    round.sent[slot] = undefined;
    const { evidence } = this;
    const rttMs = nowMs - round.sentAtMs;
    round.firstRttMs ??= rttMs;
    const lagMs = rttMs - round.firstRttMs;
    const lostDatagrams = sent + (echo[BALANCE] ?? 0) - subflow.received;
    const before = this.#routes.get(subflow) ?? {
      heardRound: -1,
      lostDatagrams,
      rttMs,
      minRttMs: rttMs,
      minLagMs: lagMs,
    };
    if (round.number < before.heardRound) return;
    const minRttMs = Math.min(before.minRttMs, rttMs);
    const minLagMs = Math.min(before.minLagMs, lagMs);
    this.#routes.set(subflow, { heardRound: round.number, lostDatagrams, rttMs, minRttMs, lagMs, minLagMs });
    evidence.minRttMs = Math.min(evidence.minRttMs, rttMs);

    const isFirst = round.number > this.#heardRound;
    const newlyLost = ((lostDatagrams - before.lostDatagrams) << 24) >> 24;
    if (newlyLost !== 0) evidence.addLoss(newlyLost, isFirst ? 1 : 2, before.rttMs, nowMs);
    if (isFirst) {
      evidence.addPathRtt(rttMs, round.isRaced, nowMs);
      this.#heardRound = round.number;
    }
    // What a longer route adds is no wait.
    if ((round.usedSlots >> slot) & 1) evidence.addWait(lagMs - (minRttMs - evidence.minRttMs), nowMs);
  }
}
