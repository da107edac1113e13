import { FIGURES, type FigureName, formatFigure } from '../../report/figures.js';
import { count } from '../../report/format.js';
import type { SpanFigures } from './figures.js';

export interface Listening {
  readonly event: 'listening';
  readonly link: string;
  readonly host: string;
  readonly port: number;
  readonly targetHost: string;
  readonly targetPort: number;
  readonly sender: 'client' | 'server';
}

/** Of the last second, or of the whole run. */
export interface Sample {
  readonly event: 'second' | 'end';
  readonly timeMs: number;
  readonly clients: number;
  readonly refusedPackets: number;
  readonly forward: SpanFigures;
  readonly reverse: SpanFigures;
}

export type LinkEvent = Listening | Sample;

const COLUMN_WIDTH = 11;
const FORWARD = ['capacityBitrate', 'throughputBitrate', 'lossRate', 'meanQueueDelayMs'] satisfies FigureName[];
const REVERSE = ['throughputBitrate', 'lossRate'] satisfies FigureName[];
const COLUMNS = [...FORWARD, ...REVERSE].map((name) => FIGURES[name]);

const row = (cells: readonly string[]): string => cells.map((cell) => cell.padStart(COLUMN_WIDTH)).join(' ');
const hostAndPort = (host: string, port: number): string => `${host.includes(':') ? `[${host}]` : host}:${port}`;

function heading({ link, host, port, targetHost, targetPort, sender }: Listening): string[] {
  return [
    `Connect to ${hostAndPort(host, port)} to reach ${hostAndPort(targetHost, targetPort)} over ${link}.`,
    `Forward is from the ${sender}. Ctrl-C ends it.`,
    '',
    row(['', '', 'Forward', ...FORWARD.slice(1).map(() => ''), 'Reverse']),
    row(['Time', 'Clients', ...COLUMNS.map(({ title }) => title)]),
    row(['s', '', ...COLUMNS.map(({ unit }) => unit)]),
  ];
}

/** An event as lines for a terminal. Seconds without a packet get none. */
export function eventToLines(event: LinkEvent): string[] {
  if (event.event === 'listening') return heading(event);
  const { timeMs, clients, refusedPackets, forward, reverse } = event;
  const isEnd = event.event === 'end';
  if (!isEnd && forward.packets + reverse.packets === 0) return [];
  const line = row([
    isEnd ? 'in all' : (timeMs / 1000).toFixed(0),
    String(clients),
    ...FORWARD.map((name) => formatFigure(name, forward[name])),
    ...REVERSE.map((name) => formatFigure(name, reverse[name])),
  ]);
  if (!isEnd || refusedPackets === 0) return [line];
  return [line, `${count(refusedPackets, 'packet')} could not be relayed. Was the server listening, on UDP?`];
}
