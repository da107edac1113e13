import type { CsvRow } from '../../report/csv.js';
import { count, decimalsFor, MISSING } from '../../report/format.js';
import type { Views } from '../../report/output.js';
import type { Section } from '../../report/report.js';
import { predictionCharts } from './charts.js';
import { packetBits } from './path.js';
import type { Prediction } from './predict.js';
import { FEWEST_EVENTS } from './rate.js';

const MOST_CHARTED_FLOWS = 4;
const FEC_NOTE = 'The FEC figures are for a code beneath the flows, which hides the losses that it repairs from them.';

const figure = (value: number): string => (value < 1e-6 ? '0' : value.toFixed(decimalsFor(value, 6)));
const plain = (value: number): number => Number(value.toPrecision(4));
const megabits = (bitrate: number | undefined): string => (bitrate === undefined ? MISSING : figure(bitrate / 1e6));
const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;

function describePath({ path }: Prediction): string {
  const bursts = path.meanBurstPackets ? ` in bursts of ${plain(path.meanBurstPackets)}` : '';
  return [
    `${plain(path.linkBitrate / 1e6)} Mbit/s`,
    `${plain(path.baseRttMs)} ms round trip`,
    `${plain(100 * path.lossRate)}% loss${bursts}`,
    `a queue of ${count(Math.round(path.queuePackets), 'packet')} of ${path.packetBytes} bytes`,
    `${count(path.flows, 'flow')}.`,
  ].join(', ');
}

function describeFec({ fec }: Prediction): [value: string, detail: string] {
  if (fec.repairPackets === 0) return ['none', 'no code raises the rate'];
  return [
    `${count(fec.repairPackets, 'repair packet')} per ${fec.dataPackets}`,
    `gives ${megabits(fec.bitrate)} Mbit/s, and leaves ${percent(fec.blockLossRate)} of blocks lost`,
  ];
}

/** Where the path breaks an assumption of the models, or their answer needs care. */
function warnings({ path, rate, fec }: Prediction): string[] {
  const windowPackets = (rate.meanBitrate * path.baseRttMs) / (1000 * packetBits(path));
  const found: string[] = [];
  if (rate.lossEventRate > 0.05) found.push('Above 5% of loss events, timeouts rule and the rate is a rough guide.');
  if ((path.meanBurstPackets ?? 1) > Math.max(windowPackets / 4, 1)) {
    found.push('Bursts this long can take a whole window; TCP then times out, and gets less than this.');
  }
  if (fec.repairPackets > 0 && fec.gain < 1) {
    found.push('This code adds more traffic than it wins, so it pays only where the link would be idle.');
  }
  return found;
}

function pathSection(prediction: Prediction): Section {
  const { path, rate, slowStart, fec } = prediction;
  const rows = [
    [
      `TCP-friendly rate${path.flows > 1 ? ' of each flow' : ''}`,
      `${megabits(rate.meanBitrate)} Mbit/s`,
      `${percent((rate.meanBitrate * path.flows) / path.linkBitrate)} of the link is used`,
    ],
    [
      'Standard deviation',
      `${megabits(rate.deviationBitrate)} Mbit/s`,
      `${megabits(rate.lowBitrate)} to ${megabits(rate.highBitrate)} Mbit/s for 90% of the time`,
    ],
    [
      'Safe slow-start threshold',
      count(slowStart.safeThresholdPackets, 'packet'),
      `${slowStart.safeThresholdBytes} bytes; unpaced slow start can overflow the queue above it`,
    ],
    ['Best FEC', ...describeFec(prediction)],
  ];
  return {
    paragraphs: [`Path: ${describePath(prediction)}`],
    tables: [{ columns: [{ title: 'Figure' }, { title: 'Prediction' }, { title: 'Detail' }], rows }],
    notes: [...warnings(prediction), ...(fec.repairPackets > 0 ? [FEC_NOTE] : [])],
    charts: predictionCharts(prediction),
  };
}

function runSection(predictions: readonly Prediction[]): Section {
  const numeric = (title: string, unit?: string): { title: string; unit?: string; numeric: true } => ({
    title,
    unit,
    numeric: true,
  });
  const columns = [
    { title: 'Flow' },
    numeric('RTT', 'ms'),
    numeric('Loss events'),
    numeric('Measured', 'Mbit/s'),
    numeric('TCP-friendly', 'Mbit/s'),
    numeric('Deviation', 'Mbit/s'),
    numeric('Safe threshold', 'packets'),
    numeric('Best FEC', 'repair/data'),
  ];
  const rows = predictions.map(({ path: { run }, rate, slowStart, fec }) => [
    run?.name ?? MISSING,
    figure(run?.meanRttMs ?? 0),
    String(run?.lossEvents),
    megabits(run?.throughputBitrate),
    megabits(rate.meanBitrate),
    megabits(rate.deviationBitrate),
    String(slowStart.safeThresholdPackets),
    fec.repairPackets > 0 ? `${fec.repairPackets}/${fec.dataPackets}` : 'none',
  ]);
  const notes = [
    "The TCP-friendly rate is what a TCP would get with the flow's round trip and loss events, up to the link's rate.",
  ];
  if (predictions.some(({ rate }) => rate.deviationBitrate === undefined)) {
    notes.push(`With fewer than ${FEWEST_EVENTS} loss events it is rough, and has no deviation; run for longer.`);
  }
  if (predictions.some(({ fec }) => fec.repairPackets > 0)) notes.push(FEC_NOTE);
  return { tables: [{ columns, rows }], notes };
}

/** Without the times of the loss events, which the input already has. */
function toJson({ path: { run, ...path }, ...figures }: Prediction): object {
  if (!run) return { path, ...figures };
  const { name, lossEvents, meanRttMs, throughputBitrate } = run;
  return { name, path, measured: { meanRttMs, throughputBitrate, lossEvents }, ...figures };
}

function toRow({ path: { run, ...path }, rate, slowStart, fec }: Prediction): CsvRow {
  return {
    ...(run && { name: run.name, meanRttMs: run.meanRttMs, throughputBitrate: run.throughputBitrate }),
    ...path,
    ...rate,
    ...slowStart,
    fecDataPackets: fec.dataPackets,
    fecRepairPackets: fec.repairPackets,
    fecBlockLossRate: fec.blockLossRate,
    fecBitrate: fec.bitrate,
    fecGain: fec.gain,
  };
}

export const pathViews = (prediction: Prediction): Views => ({
  report: () => ({ title: 'What this path gives', sections: [pathSection(prediction)] }),
  json: () => toJson(prediction),
  csv: () => [toRow(prediction)],
});

export function runViews(predictions: readonly Prediction[]): Views {
  const charted = (prediction: Prediction): Section => ({
    charts: predictionCharts(prediction).map((chart) => ({
      ...chart,
      title: `${prediction.path.run?.name}: ${chart.title}`,
    })),
  });
  return {
    report: () => ({
      title: 'What the models make of this run',
      sections: [runSection(predictions), ...predictions.slice(0, MOST_CHARTED_FLOWS).map(charted)],
    }),
    json: () => ({ flows: predictions.map(toJson) }),
    csv: () => predictions.map(toRow),
  };
}
