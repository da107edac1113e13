import { clamp } from '../checks.js';
import { MAX_PARITY_ROWS } from './reed-solomon.js';

/** A parity piece is sent if it saves this share of messages. About 1 to 2% of them are then left to fail. */
const PIECE_PRICE = 0.005;
const MAX_LOSS_RATE = 0.5;

export interface LossPattern {
  readonly lossRate: number;
  readonly repeatChance: number;
}

/** For each number of parity pieces up to `maxParity`, the chance that a block loses more pieces than that. */
export function failureChances(dataPieces: number, maxParity: number, pattern: LossPattern): number[] {
  const lossRate = Math.min(pattern.lossRate, MAX_LOSS_RATE);
  const afterLoss = Math.max(pattern.repeatChance, lossRate);
  const afterArrival = (lossRate * (1 - afterLoss)) / (1 - lossRate);
  // By number of losses so far: the chance of getting there with the last piece arrived, and with it lost.
  const arrived: number[] = new Array(maxParity + 1).fill(0);
  const lost: number[] = new Array(maxParity + 2).fill(0);
  arrived[0] = 1 - lossRate;
  lost[1] = lossRate;
  const chances: number[] = [];
  for (let pieces = 1; pieces <= dataPieces + maxParity; pieces++) {
    let survival = 0;
    for (let losses = maxParity; losses >= 0; losses--) {
      const good = arrived[losses] as number;
      const bad = lost[losses] as number;
      if (losses <= pieces - dataPieces) survival += good + bad;
      lost[losses + 1] = good * afterArrival + bad * afterLoss;
      arrived[losses] = good * (1 - afterArrival) + bad * (1 - afterLoss);
    }
    if (pieces >= dataPieces) chances.push(1 - survival);
  }
  return chances;
}

/** The parity for one block that best trades bytes for messages, given how often a loss could be sent again. */
export function chooseParity(dataPieces: number, pattern: LossPattern, retransmissions: number): number {
  // A failed block lacks about two pieces, and every retransmission has to bring both.
  const unrepairedShare = Math.min(1, 2 * pattern.lossRate) ** retransmissions;
  if (dataPieces * pattern.lossRate * unrepairedShare < PIECE_PRICE) return 0;
  const maxParity = clamp(dataPieces, 2, MAX_PARITY_ROWS);
  const costs = failureChances(dataPieces, maxParity, pattern).map(
    (chance, parity) => chance * unrepairedShare + parity * PIECE_PRICE,
  );
  return costs.indexOf(Math.min(...costs));
}

/** What doubling a flow's packets must save of its messages' mean delay. So a tenth more must save 12 ms. */
const DELAY_PRICE_MS = 120;
const MAX_PARITY_FOR_DELAY = 3;
const MAX_SHARERS = 4;

/** Media is played in order, so a message that is `waitMs` late holds up those behind it. This is their total delay. */
const heldUpMs = (waitMs: number, intervalMs: number): number => (waitMs * (waitMs / intervalMs + 1)) / 2;

/** What the choice between bytes and delay goes by. */
export interface DelayTrade {
  readonly dataPieces: number;
  readonly pattern: LossPattern;
  /** Between messages. */
  readonly intervalMs: number;
  readonly retransmitMs: number;
}

/** What each number of a message's own parity pieces costs, in bytes and in the delay of retransmission together. */
export function parityCostsMs({ dataPieces, pattern, intervalMs, retransmitMs }: DelayTrade): number[] {
  const pieceMs = DELAY_PRICE_MS / dataPieces;
  const failureMs = heldUpMs(retransmitMs, intervalMs) + pieceMs;
  // Too little is lost for even a share of a piece to pay.
  if (dataPieces * pattern.lossRate * failureMs < pieceMs / MAX_SHARERS) return [0];
  const chances = failureChances(dataPieces, MAX_PARITY_FOR_DELAY, pattern);
  return chances.map((chance, parity) => chance * failureMs + parity * pieceMs);
}

/** How many messages had best share one piece of parity, or 0 if that costs no less than `ownCostMs`. */
export function sharersForDelay({ dataPieces, pattern, intervalMs }: DelayTrade, ownCostMs: number): number {
  if (ownCostMs === 0) return 0;
  const pieceMs = DELAY_PRICE_MS / dataPieces;
  const lossesPerMessage = dataPieces * pattern.lossRate;
  const failureChance = failureChances(dataPieces, 0, pattern)[0] as number;
  let [leastMs, best] = [ownCostMs, 0];
  for (let sharers = 2; sharers <= MAX_SHARERS; sharers++) {
    // Losses queue for parity pieces, and take one each. What is lost is sent again all the same.
    const piecesAwaited = 1 / (Math.max(0, 1 - sharers * lossesPerMessage) * (1 - pattern.repeatChance));
    const waitMs = intervalMs * (sharers * piecesAwaited - (sharers + 1) / 2);
    const costMs = failureChance * (heldUpMs(waitMs, intervalMs) + pieceMs) + pieceMs / sharers;
    if (costMs < leastMs) [leastMs, best] = [costMs, sharers];
  }
  return best;
}

/** Whether a second copy of a retransmission saves more delay than it costs. In a burst it is lost with the first. */
export function isWorthTwoCopies(
  dataPieces: number,
  { lossRate, repeatChance }: LossPattern,
  intervalMs: number,
  retransmitMs: number,
): boolean {
  const secondLossMs = heldUpMs(2 * retransmitMs, intervalMs) - heldUpMs(retransmitMs, intervalMs);
  return lossRate * (1 - repeatChance) * secondLossMs > DELAY_PRICE_MS / dataPieces;
}
