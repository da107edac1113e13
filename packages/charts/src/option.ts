import type { EChartsCoreOption } from 'echarts/core';
import type { Chart, Series, Strip } from './chart.js';

export const WIDTH = 640;
export const HEIGHT = 360;
export const STRIP_WIDTH = 1280;
export const STRIP_HEIGHT = 230;

// The first six are Okabe and Ito's, which stay distinct under colour blindness.
const COLOURS = [
  ...['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9'],
  ...['#6a3d9a', '#8c564b', '#7f8c00', '#222222'],
];
const SYMBOLS = ['circle', 'triangle', 'rect', 'diamond'];
const MOST_MARKED_POINTS = 25;
const MOST_LEGEND_ROWS = 4;
const LEGEND_ROW_HEIGHT = 26;

const short = (value: unknown): string => (typeof value === 'number' ? String(Number(value.toPrecision(4))) : '–');

/** The legend's entries that fit above the plot, and the rows that they take. */
function fitLegend(chart: Chart, width: number): { names: string[]; rows: number } {
  const names: string[] = [];
  let rows = 1;
  let used = 0;
  for (const { name } of chart.series) {
    const entryWidth = 42 + Math.min(name.length * 6.6, 280);
    if (used + entryWidth > width - 20) {
      if (rows === MOST_LEGEND_ROWS) break;
      rows += 1;
      used = 0;
    }
    used += entryWidth;
    names.push(name);
  }
  return { names, rows };
}

function seriesOption(kind: Chart['kind'], { name, points, style }: Series, rank: number): object {
  const data = points.map(([x, y]) => [x, Number.isFinite(y) ? y : null]);
  const marks = { name, data, color: COLOURS[rank % COLOURS.length], symbol: SYMBOLS[rank % SYMBOLS.length] };
  const line = { ...marks, type: 'line', showSymbol: false };
  if (style === 'backdrop') {
    return { ...line, color: '#aab2bb', symbol: 'rect', z: 1, lineStyle: { width: 1 }, areaStyle: { opacity: 0.25 } };
  }
  if (style === 'dashed') return { ...line, lineStyle: { width: 1.5, type: 'dashed' } };
  if (kind === 'scatter' || style === 'marks')
    return { ...marks, type: 'scatter', symbolSize: points.length > 200 ? 4 : 9 };
  return { ...line, showSymbol: points.length <= MOST_MARKED_POINTS, symbolSize: 6, lineStyle: { width: 1.5 } };
}

/** ECharts shades only behind a series, so the bands get an empty one that no legend can hide. */
function bandsOption({ bands }: Strip): object {
  const data = bands.map(({ fromX, toX, label }) => [{ xAxis: fromX, name: label }, { xAxis: toX }]);
  const itemStyle = { color: 'rgba(213, 94, 0, 0.09)', borderColor: '#fff', borderWidth: 1 };
  return {
    type: 'line',
    data: [],
    markArea: { silent: true, itemStyle, label: { color: '#5b6673', distance: 2 }, data },
  };
}

function axis(name: string, isLog: boolean | undefined, nameGap: number): object {
  return {
    type: isLog ? 'log' : 'value',
    name,
    nameGap,
    nameLocation: 'middle',
    axisLabel: { formatter: short },
    axisLine: { onZero: false },
    splitLine: { lineStyle: { color: '#e8ebee' } },
  };
}

export function chartOption(chart: Chart, colourOrder: readonly string[], width: number): EChartsCoreOption {
  const { strip } = chart;
  const isLine = chart.kind === 'line';
  const legend = fitLegend(chart, width);
  return {
    animation: false,
    backgroundColor: '#fff',
    // With no browser to measure text, ECharts assumes Arial's widths.
    textStyle: { fontFamily: 'Arial, Helvetica, sans-serif' },
    title: {
      text: chart.title,
      left: 6,
      top: 6,
      textStyle: { fontSize: 14, width: width - 24, overflow: 'truncate' },
    },
    legend: {
      data: legend.names,
      left: 6,
      top: 30,
      itemGap: 14,
      itemWidth: 18,
      itemHeight: 9,
      textStyle: { overflow: 'truncate' },
      formatter: (name: string): string => (name.length > 44 ? `${name.slice(0, 43)}…` : name),
    },
    grid: { left: 64, right: 24, top: 38 + legend.rows * LEGEND_ROW_HEIGHT, bottom: 48 },
    tooltip: { trigger: isLine ? 'axis' : 'item', confine: true, valueFormatter: short },
    dataZoom: [{ type: 'inside', zoomOnMouseWheel: 'ctrl', filterMode: isLine && !strip ? 'filter' : 'none' }],
    xAxis: {
      ...axis(chart.xLabel, chart.logX, 28),
      ...(isLine && !chart.logX && { max: 'dataMax' }),
      ...(strip && { min: strip.fromX, max: strip.toX }),
    },
    yAxis: { ...axis(chart.yLabel, chart.logY, 46), ...(strip && { splitNumber: 3 }) },
    series: [
      ...chart.series.map((series) => seriesOption(chart.kind, series, Math.max(colourOrder.indexOf(series.name), 0))),
      ...(strip ? [bandsOption(strip)] : []),
    ],
  };
}
