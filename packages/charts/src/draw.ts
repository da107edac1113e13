// Runs twice from one bundle: in Node to write SVG, and in a report's page to add tooltips and zoom.
import { LineChart, ScatterChart } from 'echarts/charts';
import {
  DataZoomInsideComponent,
  GridComponent,
  LegendPlainComponent,
  TitleComponent,
  TooltipComponent,
} from 'echarts/components';
import { init, use } from 'echarts/core';
import { SVGRenderer } from 'echarts/renderers';
import type { Chart } from './chart.js';
import { chartOption, HEIGHT, WIDTH } from './option.js';

use([
  DataZoomInsideComponent,
  GridComponent,
  LegendPlainComponent,
  LineChart,
  ScatterChart,
  SVGRenderer,
  TitleComponent,
  TooltipComponent,
]);

export function toSvg(chart: Chart, colourOrder: readonly string[]): string {
  const drawing = init(null, null, { renderer: 'svg', ssr: true, width: WIDTH, height: HEIGHT });
  drawing.setOption(chartOption(chart, colourOrder, WIDTH));
  const svg = drawing.renderToSVGString();
  drawing.dispose();
  return svg;
}

/** Swaps each figure's still picture for a live chart when the pointer first reaches it. */
export function enliven(charts: readonly Chart[], colourOrder: readonly string[]): void {
  document.querySelectorAll('figure').forEach((figure, index) => {
    const start = (): void => {
      figure.replaceChildren();
      const drawing = init(figure, null, { renderer: 'svg' });
      new ResizeObserver(() => {
        drawing.resize();
        drawing.setOption(chartOption(charts[index] as Chart, colourOrder, figure.clientWidth));
      }).observe(figure);
    };
    figure.addEventListener('pointerenter', start, { once: true });
  });
}
