// Section and equation numbers in this package are those of Chadi Barakat's thesis,
// "Evaluation des performances du contrôle de congestion dans l'Internet" (2001).
export type { AimdFlow, RateMoments } from './aimd.js';
export { type CodedLink, fecBlockLoss } from './block-loss.js';
export {
  correctForPackets,
  correctForTimeouts,
  type PacketCorrectionOptions,
  type TcpRateOptions,
  type TimeoutCorrectionOptions,
  tcpPacketRate,
} from './corrections.js';
export { bestFec, type FecOutcome, type FecPath, fecThroughput } from './fec.js';
export { type LimitBoundsOptions, type RateBounds, rateBoundsUnderLimit } from './limit-bounds.js';
export { lossIntervalStatistics, rateUnderLossTimes } from './loss-times.js';
export { type MarkovArrivals, rateUnderMarkovArrivals } from './markov-arrivals.js';
export { type MarkovPathOptions, rateUnderMarkovPath } from './markov-path.js';
export { type PoissonLossOptions, type RateDistribution, rateUnderPoissonLoss } from './poisson.js';
export {
  type AckFilterOptions,
  bestAckFilterThreshold,
  type OverflowOptions,
  overflowWindowPackets,
} from './slow-start.js';
export {
  aimdPacketRate,
  type IntervalStatistics,
  type LossyFlow,
  rateUnderRandomLoss,
  type SquareRootOptions,
} from './square-root.js';
