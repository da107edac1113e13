import { readRttSeconds } from './aimd.js';
import { blockLosses, CODED_LINK_KEYS, type CodedLink, MAX_UNITS, type Redundancy } from './block-loss.js';
import { inRange, integerInRange, onlyKeys, positive, refuse } from './checks.js';
import { aimdPacketRate } from './square-root.js';

/** AIMD flows over a coded link, which is their bottleneck. They see only the losses that the code leaves. */
export interface FecPath extends CodedLink {
  readonly rttMs: number;
  /** μ: what the link carries, redundancy included. */
  readonly linkUnitsPerSecond: number;
  /** C: 1 unless given. */
  readonly flows?: number;
  /** S: the size of the flows' packets. One block unless given. */
  readonly packetUnits?: number;
  /** One flow's packets a second at a loss event rate. The plain square-root formula unless given. */
  readonly packetRateAt?: (lossEventRate: number) => number;
}

export interface FecOutcome extends Redundancy {
  readonly blockLoss: number;
  /** Eq. 9.3 and 9.6: the data that all the flows get through. */
  readonly unitsPerSecond: number;
  /** Eq. 9.5: the rate that the code wins over the rate that it costs. 0 without redundancy. */
  readonly gain: number;
}

const KEYS = [...CODED_LINK_KEYS, 'rttMs', 'linkUnitsPerSecond', 'flows', 'packetUnits', 'packetRateAt'];

/** What the flows get with this much redundancy. */
export function fecThroughput(options: FecPath & Redundancy): FecOutcome {
  onlyKeys('fecThroughput', options, [...KEYS, 'redundantUnits']);
  const redundantUnits = integerInRange('redundantUnits', options.redundantUnits, 0, MAX_UNITS);
  return outcomes(options, redundantUnits)[redundantUnits] as FecOutcome;
}

/**
 * The redundancy that gives the most throughput: the better whole number beside the root of eq. 9.4.
 * It tries up to `maxRedundantUnits`, which is 255 unless given.
 */
export function bestFec(options: FecPath & { readonly maxRedundantUnits?: number }): FecOutcome {
  onlyKeys('bestFec', options, [...KEYS, 'maxRedundantUnits']);
  const { maxRedundantUnits = 255 } = options;
  const candidates = outcomes(options, integerInRange('maxRedundantUnits', maxRedundantUnits, 0, MAX_UNITS));
  // Redundancy that wins no more than rounding does is not worth its cost.
  return candidates.reduce((best, next) => (next.unitsPerSecond > best.unitsPerSecond * (1 + 1e-9) ? next : best));
}

function outcomes(path: FecPath, maxRedundantUnits: number): FecOutcome[] {
  const losses = blockLosses(path, maxRedundantUnits);
  const linkUnitsPerSecond = positive('linkUnitsPerSecond', path.linkUnitsPerSecond);
  const demandAt = readDemand(path);
  const { dataUnits } = path;
  const throughput = (blockLoss: number, redundantUnits: number): number =>
    Math.min(demandAt(blockLoss), (linkUnitsPerSecond * dataUnits) / (dataUnits + redundantUnits));

  const uncoded = throughput(losses[0] as number, 0);
  return losses.map((blockLoss, redundantUnits) => {
    const unitsPerSecond = throughput(blockLoss, redundantUnits);
    const cost = (unitsPerSecond * redundantUnits) / dataUnits;
    return { redundantUnits, blockLoss, unitsPerSecond, gain: cost > 0 ? (unitsPerSecond - uncoded) / cost : 0 };
  });
}

/** The units a second that the flows would take on a link of any speed. */
function readDemand(path: FecPath): (blockLoss: number) => number {
  const { rttMs, dataUnits, flows = 1, packetUnits = dataUnits } = path;
  const { packetRateAt = (lossEventRate: number): number => aimdPacketRate({ rttMs, lossEventRate }) } = path;
  readRttSeconds(rttMs);
  integerInRange('flows', flows, 1, 1e6);
  positive('packetUnits', packetUnits);
  if (typeof packetRateAt !== 'function') refuse('packetRateAt', 'a function', packetRateAt);

  return (blockLoss) => {
    // A packet of several blocks needs them all; a lost block of several packets is one loss event.
    const lossEventRate = -Math.expm1((packetUnits / dataUnits) * Math.log1p(-blockLoss));
    if (lossEventRate === 0) return Infinity;
    return flows * packetUnits * inRange("packetRateAt's result", packetRateAt(lossEventRate), 0, Infinity);
  };
}
