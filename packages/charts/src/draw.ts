// Runs twice from one bundle: in Node to write SVG, and in a report's page to add tooltips and zoom.
import { LineChart, ScatterChart } from 'echarts/charts';
import {
  DataZoomInsideComponent,
  GridComponent,
  LegendPlainComponent,
  MarkAreaComponent,
  TitleComponent,
  TooltipComponent,
} from 'echarts/components';
import { connect, init, use } from 'echarts/core';
import { SVGRenderer } from 'echarts/renderers';
import type { Chart } from './chart.js';
import { chartOption, HEIGHT, STRIP_HEIGHT, STRIP_WIDTH, WIDTH } from './option.js';

use([
  DataZoomInsideComponent,
  GridComponent,
  LegendPlainComponent,
  LineChart,
  MarkAreaComponent,
  ScatterChart,
  SVGRenderer,
  TitleComponent,
  TooltipComponent,
]);

const STRIPS = 'strips';

export function toSvg(chart: Chart, colourOrder: readonly string[]): string {
  const [width, height] = chart.strip ? [STRIP_WIDTH, STRIP_HEIGHT] : [WIDTH, HEIGHT];
  const drawing = init(null, null, { renderer: 'svg', ssr: true, width, height });
  drawing.setOption(chartOption(chart, colourOrder, width));
  const svg = drawing.renderToSVGString();
  drawing.dispose();
  return svg;
}

/** Swaps each figure's still picture for a live chart when the pointer first reaches it. Strips start together, at once. */
export function enliven(charts: readonly Chart[], colourOrder: readonly string[]): void {
  document.querySelectorAll('figure').forEach((figure, index) => {
    const start = (): void => {
      figure.replaceChildren();
      const drawing = init(figure, null, { renderer: 'svg' });
      if (charts[index]?.strip) drawing.group = STRIPS;
      new ResizeObserver(() => {
        drawing.resize();
        drawing.setOption(chartOption(charts[index] as Chart, colourOrder, figure.clientWidth));
      }).observe(figure);
    };
    if (charts[index]?.strip) start();
    else figure.addEventListener('pointerenter', start, { once: true });
  });
  connect(STRIPS);
}
