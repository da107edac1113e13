import { bestFec, type FecPath, fecThroughput } from '@paceline/models';
import { linkPacketsPerSecond, type Path } from './path.js';
import { rateOnPath } from './rate.js';
import { unlimitedFlow } from './saw-tooth.js';

interface CodedRate {
  readonly dataPackets: number;
  readonly repairPackets: number;
  readonly blockLossRate: number;
  /** Of each flow. */
  readonly bitrate: number;
}

export interface FecPrediction extends CodedRate {
  /** Eq. 9.5: the rate that the code wins over the rate that it costs. */
  readonly gain: number;
}

const MOST_REPAIR_PACKETS = 255;

/** A code beneath the flows, whose units are whole packets. */
const codedLink = (path: Path, dataPackets: number): FecPath => ({
  rttMs: path.baseRttMs,
  linkUnitsPerSecond: linkPacketsPerSecond(path),
  flows: path.flows,
  dataUnits: dataPackets,
  packetUnits: 1,
  unitLossRate: path.lossRate,
  meanBurstUnits: path.meanBurstPackets,
  packetRateAt: (lossEventRate) => unlimitedFlow(path, lossEventRate).packetsPerSecond,
});

/** The code makes a slower and cleaner path, on which each block that it cannot rebuild is a loss event. */
export function predictWithFec(path: Path, dataPackets: number, repairPackets: number): CodedRate {
  const { blockLoss } = fecThroughput({ ...codedLink(path, dataPackets), redundantUnits: repairPackets });
  const coded = {
    ...path,
    linkBitrate: (path.linkBitrate * dataPackets) / (dataPackets + repairPackets),
    lossRate: Math.min(blockLoss, path.lossRate),
  };
  const rate = repairPackets === 0 ? rateOnPath(path) : rateOnPath(coded, 1 - (1 - blockLoss) ** (1 / dataPackets));
  return { dataPackets, repairPackets, blockLossRate: blockLoss, bitrate: rate.meanBitrate };
}

/**
 * Eq. 9.4 takes the link to be full as soon as the flows' mean demand is its rate. A saw-tooth still dips below the
 * link there, so this goes on from that root for as long as more repair pays.
 */
export function predictBestFec(path: Path, dataPackets: number): FecPrediction {
  const root = bestFec({ ...codedLink(path, dataPackets), maxRedundantUnits: MOST_REPAIR_PACKETS });
  let best = predictWithFec(path, dataPackets, root.redundantUnits);
  while (best.repairPackets < MOST_REPAIR_PACKETS) {
    const next = predictWithFec(path, dataPackets, best.repairPackets + 1);
    if (next.bitrate <= best.bitrate) break;
    best = next;
  }
  const uncoded = predictWithFec(path, dataPackets, 0);
  if (best.bitrate <= uncoded.bitrate) return { ...uncoded, gain: 0 };
  return { ...best, gain: ((1 - uncoded.bitrate / best.bitrate) * dataPackets) / best.repairPackets };
}
