import type { Chart, Series } from '@paceline/charts';
import { aimdPacketRate } from '@paceline/models';
import { predictWithFec } from './fec.js';
import { linkPacketsPerSecond, packetBits } from './path.js';
import { overflowWindow, type Prediction } from './predict.js';
import { rateOnPath } from './rate.js';
import { rateShares } from './saw-tooth.js';

type Point = readonly [number, number];

const MEGA = 1e6;
const STEPS = 40;

const sample = (count: number, at: (index: number) => Point): Point[] =>
  Array.from({ length: count + 1 }, (_, index) => at(index));

/** A vertical line that shows where on a curve the prediction lies. */
function marker(name: string, x: number, curves: readonly Point[], from?: number): Series {
  const heights = curves.map(([, y]) => y).filter(Number.isFinite);
  const points = [from ?? Math.min(...heights), Math.max(...heights)].map((y): Point => [x, y]);
  return { name, points, style: 'dashed' };
}

function rateChart({ path, rate }: Prediction): Chart {
  const least = Math.min(Math.max(rate.lossEventRate / 10, 1e-9), 1e-5);
  const curve = (bitrateAt: (lossEventRate: number) => number): Point[] =>
    sample(STEPS, (step) => {
      const lossEventRate = least * (0.3 / least) ** (step / STEPS);
      return [100 * lossEventRate, bitrateAt(lossEventRate) / MEGA];
    });
  const rttMs = path.run?.meanRttMs ?? path.baseRttMs;
  // A run's loss events already tell of the other flows.
  const drawn = path.run ? { ...path, baseRttMs: rttMs, flows: 1 } : path;
  const tcp = curve((lossEventRate) => rateOnPath(drawn, lossEventRate).meanBitrate);
  const formula = curve(
    (lossEventRate) => packetBits(path) * aimdPacketRate({ rttMs, lossEventRate, packetsPerAck: path.packetsPerAck }),
  );
  const here = rate.lossEventRate > 0 ? [marker('this path', 100 * rate.lossEventRate, [...tcp, ...formula])] : [];
  return {
    title: 'TCP-friendly rate against loss',
    xLabel: 'Loss events per 100 packets',
    yLabel: 'Mbit/s',
    logX: true,
    logY: true,
    kind: 'line',
    series: [{ name: 'predicted', points: tcp }, { name: 'square-root formula', points: formula }, ...here],
  };
}

function spreadChart({ path, rate }: Prediction): Chart {
  const points: Point[] = [[0, 0]];
  let below = 0;
  for (const { bitrate, share } of rateShares(path, rate.lossEventRate)) {
    points.push([bitrate / MEGA, 100 * below]);
    below += share;
  }
  points.push([(points.at(-1) as Point)[0], 100]);
  return {
    title: 'How the rate varies',
    xLabel: 'Mbit/s',
    yLabel: '% of the time at this rate or less',
    kind: 'line',
    series: [{ name: 'predicted', points }, marker('mean', rate.meanBitrate / MEGA, points)],
  };
}

function slowStartChart({ path, rate }: Prediction): Chart {
  const pathPackets = (linkPacketsPerSecond(path) * path.baseRttMs) / 1000;
  const most = Math.ceil(1.5 * Math.max(pathPackets, path.queuePackets));
  const points = sample(3 * STEPS, (step) => {
    const queuePackets = (most * step) / (3 * STEPS);
    return [queuePackets, overflowWindow({ ...path, queuePackets }, rate)];
  });
  return {
    title: 'The window at which slow start overflows the queue',
    xLabel: 'Queue (packets)',
    yLabel: 'Window (packets)',
    kind: 'line',
    series: [{ name: 'predicted', points }, marker('this path', path.queuePackets, points)],
  };
}

function fecCharts({ path, fec }: Prediction): Chart[] {
  const most = Math.max(2 * fec.repairPackets, 10);
  const stride = Math.ceil(most / STEPS);
  const codes = Array.from({ length: Math.floor(most / stride) + 1 }, (_, step) =>
    predictWithFec(path, fec.dataPackets, step * stride),
  );
  const rates = codes.map((code): Point => [code.repairPackets, code.bitrate / MEGA]);
  const losses = codes
    .filter((code) => code.blockLossRate > 1e-9)
    .map((code): Point => [code.repairPackets, 100 * code.blockLossRate]);
  const axes = { xLabel: `Repair packets for every ${fec.dataPackets}`, kind: 'line' } as const;
  const rateByFec: Chart = {
    ...axes,
    title: 'Rate against FEC',
    yLabel: 'Mbit/s',
    series: [{ name: 'predicted', points: rates }, marker('best', fec.repairPackets, rates, 0)],
  };
  if (losses.length < 2) return [rateByFec];
  const series = [{ name: 'predicted', points: losses }, marker('best', fec.repairPackets, losses)];
  return [rateByFec, { ...axes, title: 'Blocks that FEC cannot rebuild', yLabel: '% of blocks', logY: true, series }];
}

export const predictionCharts = (prediction: Prediction): Chart[] => [
  rateChart(prediction),
  ...(prediction.path.run ? [] : [spreadChart(prediction)]),
  slowStartChart(prediction),
  ...fecCharts(prediction),
];
