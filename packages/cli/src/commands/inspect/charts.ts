import type { Chart, Series } from '@paceline/charts';
import { mean, sum } from '@paceline/core';
import type { CallLog, Diagnosis, Moment } from '@paceline/qlog';

/** More points than a strip has pixels only make the page larger. */
const MOST_POINTS = 2400;

interface Line {
  readonly name: string;
  readonly key: keyof Moment;
  readonly style?: Series['style'];
}

interface Plot {
  readonly title: string;
  readonly unit: string;
  /** From the figure to the unit. */
  readonly scale: number;
  readonly lines: readonly Line[];
}

const PLOTS: readonly Plot[] = [
  {
    title: 'Rate',
    unit: 'Mbit/s',
    scale: 1e-6,
    lines: [
      { name: 'capacity, where shown', key: 'capacityBitrate', style: 'backdrop' },
      { name: 'delivered', key: 'deliveredBitrate' },
      { name: 'target', key: 'targetBitrate', style: 'dashed' },
      { name: 'source', key: 'sourceBitrate' },
      { name: 'received', key: 'receivedBitrate' },
    ],
  },
  {
    title: 'Delay',
    unit: 'ms',
    scale: 1,
    lines: [
      { name: 'queue, p90', key: 'queueDelayMs' },
      { name: 'round trip', key: 'rttMs' },
      { name: 'message to its ack, p90', key: 'messageDelayMs' },
    ],
  },
  {
    title: 'Loss',
    unit: '%',
    scale: 100,
    lines: [
      { name: 'packets lost', key: 'lossRate' },
      { name: 'messages not delivered', key: 'failedMessageRate' },
    ],
  },
  {
    title: 'Freezes',
    unit: '% of the time',
    scale: 100,
    lines: [
      { name: 'picture frozen here', key: 'frozenShare' },
      { name: 'sending stalled', key: 'stalledShare' },
      { name: 'thread busy', key: 'busyShare' },
      { name: 'held by QUIC', key: 'quicLimitedShare' },
    ],
  },
  {
    title: 'Key frames',
    unit: 'count',
    scale: 1,
    lines: [
      { name: 'key frames sent', key: 'keyFrames', style: 'marks' },
      { name: 'requests', key: 'keyFrameRequests', style: 'marks' },
    ],
  },
];

function seriesOf(timeline: readonly Moment[], scale: number, { name, key, style }: Line): Series {
  const size = Math.ceil(timeline.length / MOST_POINTS);
  const points = Array.from({ length: Math.ceil(timeline.length / size) }, (_, index): [number, number] => {
    const moments = timeline.slice(index * size, (index + 1) * size);
    const values = moments.map((moment) => moment[key] * scale).filter(Number.isFinite);
    const middleMs = mean(moments.map(({ fromMs, toMs }) => (fromMs + toMs) / 2));
    return [Math.round(middleMs) / 1000, style === 'marks' ? sum(values) || NaN : Number(mean(values).toPrecision(4))];
  });
  return { name, style, points };
}

/** One strip for each kind of figure, over the same time, with the spells shaded and numbered. */
export function callCharts(log: CallLog, { timeline, spells }: Diagnosis): Chart[] {
  const bands = spells.map(({ fromMs, toMs }, index) => ({
    fromX: fromMs / 1000,
    toX: toMs / 1000,
    label: `${index + 1}`,
  }));
  const strip = { fromX: Math.floor(log.fromMs / 1000), toX: Math.ceil(log.toMs / 1000), bands };
  return PLOTS.map(({ title, unit, scale, lines }) => {
    const series = lines
      .map((line) => seriesOf(timeline, scale, line))
      .filter(({ points }) => points.some(([, y]) => y > 0));
    return {
      title: series.length > 0 ? title : `${title}: none in the log`,
      xLabel: 'Time (s)',
      yLabel: unit,
      kind: 'line',
      series,
      strip,
    };
  });
}
