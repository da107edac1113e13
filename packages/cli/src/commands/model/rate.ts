import { sum } from '@paceline/core';
import { lossIntervalStatistics, rateUnderLossTimes, tcpPacketRate } from '@paceline/models';
import { type MeasuredFlow, type Path, packetBits } from './path.js';
import { meanBitrateOf, rateShares, unlimitedFlow } from './saw-tooth.js';

export interface RatePrediction {
  readonly lossEventRate: number;
  readonly meanBitrate: number;
  /** The standard deviation over time. Absent when a run has too few loss events to tell. */
  readonly deviationBitrate?: number;
  /** The rates that the flow exceeds 95% and 5% of the time, for a path. */
  readonly lowBitrate?: number;
  readonly highBitrate?: number;
  /** Of the times between a run's loss events, over their mean squared. */
  readonly intervalVariance?: number;
}

/** Fewer say little of how their intervals vary. */
export const FEWEST_EVENTS = 10;

/** A burst of losses is one loss event, and so are all the losses of the round trip that it begins. */
function lossEventRateOf(path: Path): number {
  const bursts = path.lossRate / (path.meanBurstPackets ?? 1);
  return bursts / (1 + bursts * unlimitedFlow(path, bursts).fluidWindow);
}

export function rateOnPath(path: Path, lossEventRate = lossEventRateOf(path)): RatePrediction {
  const shares = rateShares(path, lossEventRate);
  const quantile = (wanted: number): number | undefined => {
    let below = 0;
    return shares.find(({ share }) => {
      below += share;
      return below >= wanted;
    })?.bitrate;
  };
  const meanBitrate = meanBitrateOf(shares);
  return {
    lossEventRate,
    meanBitrate,
    deviationBitrate: Math.sqrt(sum(shares.map(({ bitrate, share }) => share * (bitrate - meanBitrate) ** 2))),
    lowBitrate: quantile(0.05),
    highBitrate: quantile(0.95),
  };
}

/** What a TCP would make of the loss events that this flow met, congestion's included. */
function rateInRun(path: Path, run: MeasuredFlow): RatePrediction {
  const { meanRttMs: rttMs, lossEventTimesMs: lossTimesMs } = run;
  const lossEventRate = Math.min(run.lossEvents / run.sentPackets, 1);
  if (lossEventRate === 0) return { lossEventRate, meanBitrate: path.linkBitrate };

  const flow = { rttMs, packetsPerAck: path.packetsPerAck };
  const statistics = lossTimesMs.length >= FEWEST_EVENTS ? lossIntervalStatistics({ lossTimesMs }) : undefined;
  const packetRate = tcpPacketRate({ ...flow, lossEventRate, ...statistics });
  const meanBitrate = Math.min(packetRate * packetBits(path), path.linkBitrate);
  if (!statistics) return { lossEventRate, meanBitrate };

  const fluid = rateUnderLossTimes({ ...flow, lossTimesMs });
  const deviationBitrate = (meanBitrate * fluid.deviationPacketsPerSecond) / fluid.meanPacketsPerSecond;
  return { lossEventRate, meanBitrate, deviationBitrate, intervalVariance: statistics.intervalVariance };
}

export const predictRate = (path: Path): RatePrediction => (path.run ? rateInRun(path, path.run) : rateOnPath(path));
