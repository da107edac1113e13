import { overflowWindowPackets } from '@paceline/models';
import { type FecPrediction, predictBestFec } from './fec.js';
import { linkPacketsPerSecond, type Path, packetBits } from './path.js';
import { predictRate, type RatePrediction } from './rate.js';

export interface Prediction {
  readonly path: Path;
  readonly rate: RatePrediction;
  readonly slowStart: {
    readonly overflowWindowPackets: number;
    readonly safeThresholdPackets: number;
    readonly safeThresholdBytes: number;
  };
  readonly fec: FecPrediction;
}

/** For a flow that starts while the others run. */
export function overflowWindow(path: Path, rate: RatePrediction): number {
  const { run, baseRttMs } = path;
  const othersBitMs = run ? run.othersBitrate * run.meanRttMs : (path.flows - 1) * rate.meanBitrate * baseRttMs;
  return overflowWindowPackets({
    rttMs: baseRttMs,
    linkPacketsPerSecond: linkPacketsPerSecond(path),
    queuePackets: path.queuePackets,
    packetsPerAck: path.packetsPerAck,
    otherPackets: othersBitMs / (1000 * packetBits(path)),
  });
}

export function predict(path: Path, dataPackets: number): Prediction {
  const rate = predictRate(path);
  const overflow = overflowWindow(path, rate);
  const safeThresholdPackets = Math.max(Math.ceil(overflow) - 1, 1);
  return {
    path,
    rate,
    slowStart: {
      overflowWindowPackets: overflow,
      safeThresholdPackets,
      safeThresholdBytes: Math.floor(safeThresholdPackets * path.packetBytes),
    },
    fec: predictBestFec(path, dataPackets),
  };
}
