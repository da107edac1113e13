import uPlot from 'uplot';
import { byId } from './dom.js';
import type { Sample } from './meter.js';

interface Line {
  key: keyof Sample;
  label: string;
  color: string;
  digits: number;
  isArea?: boolean;
}

const SPAN_SECONDS = 45;
const [MUTED, GRID, TEAL, VIOLET, AMBER, ROSE] = ['#8d98b3', '#1f2942', '#3ddbc0', '#a395ff', '#ffc15e', '#ff7a93'];
const FONT = '11px system-ui, sans-serif';

/** By element. An axis runs at least to `leastTop`, so that noise does not fill it. */
const CHARTS: Record<string, { leastTop: number; lines: Line[] }> = {
  'up-chart': {
    leastTop: 1,
    lines: [
      { key: 'upCapacityMegabits', label: 'Link', color: MUTED, digits: 2, isArea: true },
      { key: 'upTargetMegabits', label: 'Target', color: TEAL, digits: 2 },
      { key: 'encodedMegabits', label: 'Encoded', color: VIOLET, digits: 2 },
    ],
  },
  'down-chart': {
    leastTop: 1,
    lines: [
      { key: 'downCapacityMegabits', label: 'Link', color: MUTED, digits: 2, isArea: true },
      { key: 'downTargetMegabits', label: 'Target', color: TEAL, digits: 2 },
      { key: 'receivedMegabits', label: 'Received', color: VIOLET, digits: 2 },
    ],
  },
  'delay-chart': {
    leastTop: 200,
    lines: [
      { key: 'roundTripMs', label: 'Round trip', color: MUTED, digits: 0, isArea: true },
      { key: 'videoDelayMs', label: 'Capture to screen', color: AMBER, digits: 0 },
    ],
  },
  'loss-chart': {
    leastTop: 5,
    lines: [
      { key: 'repairPercent', label: 'Repair', color: MUTED, digits: 1, isArea: true },
      { key: 'upLossPercent', label: 'Lost up', color: ROSE, digits: 1 },
      { key: 'downLossPercent', label: 'Lost down', color: AMBER, digits: 1 },
    ],
  },
};

/** The last 45 seconds, with a mark wherever the user changed something. */
export class Charts {
  #samples: Sample[] = [];
  #marks: { seconds: number; label: string; chartId: string }[] = [];
  readonly #views = Object.entries(CHARTS).map(([id, { leastTop, lines }]) => ({
    lines,
    plot: this.#createPlot(byId(id), leastTop, lines),
    readouts: lines.map((line) => addToLegend(byId(`${id}-legend`), line)),
  }));

  add(sample: Sample): void {
    const isRecent = ({ seconds }: { seconds: number }): boolean => seconds > sample.seconds - SPAN_SECONDS;
    this.#samples = [...this.#samples.filter(isRecent), sample];
    this.#marks = this.#marks.filter(isRecent);
    const agesSeconds = this.#samples.map(({ seconds }) => seconds - sample.seconds);
    for (const { lines, plot, readouts } of this.#views) {
      plot.setData([agesSeconds, ...lines.map(({ key }) => this.#samples.map((each) => each[key]))]);
      for (const [index, { key, digits }] of lines.entries()) {
        (readouts[index] as HTMLElement).textContent = sample[key]?.toFixed(digits) ?? '–';
      }
    }
  }

  /** The mark is on all charts, and its label on one. */
  mark(label: string, chartId: string): void {
    this.#marks.push({ seconds: performance.now() / 1000, label, chartId });
  }

  #createPlot(home: HTMLElement, leastTop: number, lines: readonly Line[]): uPlot {
    const axis = { stroke: MUTED, font: FONT, grid: { stroke: GRID, width: 1 }, ticks: { show: false } };
    const size = (): { width: number; height: number } => ({ width: home.clientWidth, height: home.clientHeight });
    const options: uPlot.Options = {
      ...size(),
      legend: { show: false },
      cursor: { show: false },
      padding: [8, 14, 0, 0],
      scales: {
        x: { time: false, range: [-SPAN_SECONDS, 0] },
        y: { range: (_plot, _min, max): [number, number] => [0, 1.2 * Math.max(leastTop, max ?? 0)] },
      },
      axes: [
        {
          ...axis,
          size: 24,
          incrs: [5, 10, 15],
          values: (_plot, ages): string[] => ages.map((age) => (age ? `${age} s` : 'now')),
        },
        { ...axis, size: 42, space: 26 },
      ],
      series: [
        {},
        ...lines.map(({ color, isArea }) => ({
          stroke: color,
          width: isArea ? 1 : 2,
          fill: isArea ? `${color}22` : undefined,
          points: { show: false },
        })),
      ],
      hooks: { draw: [(plot): void => this.#drawMarks(plot, home.id)] },
    };
    const plot = new uPlot(options, undefined, home);
    new ResizeObserver(() => plot.setSize(size())).observe(home);
    return plot;
  }

  #drawMarks(plot: uPlot, id: string): void {
    const { ctx, bbox } = plot;
    const nowSeconds = this.#samples.at(-1)?.seconds ?? 0;
    ctx.save();
    ctx.font = FONT.replace('11', `${11 * uPlot.pxRatio}`);
    ctx.textAlign = 'left';
    ctx.textBaseline = 'top';
    for (const { seconds, label, chartId } of this.#marks) {
      const x = plot.valToPos(seconds - nowSeconds, 'x', true);
      ctx.fillStyle = '#ffffff40';
      ctx.fillRect(x, bbox.top, uPlot.pxRatio, bbox.height);
      ctx.fillStyle = '#c9d1e6';
      if (chartId === id) ctx.fillText(label, x + 5 * uPlot.pxRatio, bbox.top);
    }
    ctx.restore();
  }
}

/** Returns the element for its latest value. */
function addToLegend(legend: HTMLElement, { label, color }: Line): HTMLElement {
  const entry = legend.appendChild(document.createElement('li'));
  const value = document.createElement('b');
  entry.style.setProperty('--swatch', color);
  entry.append(label, value);
  return value;
}
