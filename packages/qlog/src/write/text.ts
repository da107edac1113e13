import { EVENT, LOG_VERSION, QLOG_VERSION, RECORD_SEPARATOR } from '../format.js';
import { APP_LIMITED, FATES, IN_PROBE, KIND_BITS, type Page, ROW, ROW_CELLS } from './page.js';

/** To the microsecond, which is finer than the wire's timestamps. */
export const roundMs = (timeMs: number): number => Math.round(timeMs * 1000) / 1000;

const eventJson = ({ name, data }: Page['events'][number]): string =>
  `"name":${JSON.stringify(name)},"data":${JSON.stringify(data)}`;

export interface Heading {
  readonly title: string | undefined;
  /** Time 0 of the log, in milliseconds since 1970. */
  readonly startedAtEpochMs: number;
  readonly overheadBytes: number | undefined;
}

export function headingText({ title, startedAtEpochMs, overheadBytes }: Heading): string {
  const heading = {
    qlog_version: QLOG_VERSION,
    qlog_format: 'JSON-SEQ',
    title,
    trace: {
      vantage_point: { name: 'paceline', type: 'unknown' },
      common_fields: { time_format: 'relative', reference_time: startedAtEpochMs },
      configuration: { paceline_log_version: LOG_VERSION, overhead_bytes: overheadBytes },
    },
  };
  return `${RECORD_SEPARATOR}${JSON.stringify(heading)}\n`;
}

const headerJson = (number: number): string => `"header":{"packet_type":"1RTT","packet_number":${number}}`;
const packetJson = (name: string, number: number, rest: string): string =>
  `"name":"${name}","data":{${headerJson(number)}${rest}}`;

function sentJson(sequence: number, bytes: number, flags: number): string {
  const marks = `${flags & APP_LIMITED ? ',"app_limited":true' : ''}${flags & IN_PROBE ? ',"probe":true' : ''}`;
  return packetJson(EVENT.packetSent, sequence, `,"raw":{"length":${bytes}}${marks}`);
}

function fateJson(bytes: number, ageMs: number, detail: number): string {
  const fields = `"channel":${detail >> 3},"length":${bytes},"fate":"${FATES[detail & 7]}","age":${roundMs(ageMs)}`;
  return `"name":"${EVENT.messageFate}","data":{${fields}}`;
}

/**
 * The report whose rows begin at `from`, as an ack frame, and the cell after them. Feedback has no number on the
 * wire, so it takes that of the first packet that it acknowledges.
 */
function reportJson({ cells, usedCells }: Page, from: number): [json: string, next: number] {
  const ranges: [number, number][] = [];
  const arrivalsMs: number[] = [];
  let at = from;
  do {
    const sequence = cells[at + 2] as number;
    const last = ranges.at(-1);
    if (last?.[1] === sequence - 1) last[1] = sequence;
    else ranges.push([sequence, sequence]);
    arrivalsMs.push(roundMs(cells[at + 3] as number));
    at += ROW_CELLS;
  } while (at < usedCells && cells[at] === ROW.acked);
  // JSON writes the NaN of an arrival that was not timed as null.
  const frame = `{"frame_type":"ack","acked_ranges":${JSON.stringify(ranges)},"arrivals":${JSON.stringify(arrivalsMs)}}`;
  return [packetJson(EVENT.packetReceived, cells[from + 2] as number, `,"frames":[${frame}]`), at];
}

/** The records of a page, from cell `from` on. `originMs` is time 0 by the session's clock. */
export function pageText(page: Page, originMs: number, from = 0): string {
  const { cells } = page;
  const records: string[] = [];
  for (let at = from; at < page.usedCells; ) {
    const head = cells[at] as number;
    const kind = head & ((1 << KIND_BITS) - 1);
    const atMs = cells[at + 1] as number;
    const a = cells[at + 2] as number;
    const b = cells[at + 3] as number;
    let json: string;
    let next = at + ROW_CELLS;
    if (kind === ROW.sent) json = sentJson(a, b, head >> KIND_BITS);
    else if (kind === ROW.received) json = packetJson(EVENT.packetReceived, a, `,"raw":{"length":${b}}`);
    else if (kind === ROW.acked) [json, next] = reportJson(page, at);
    else if (kind === ROW.lost) json = packetJson(EVENT.packetLost, a, '');
    else if (kind === ROW.fate) json = fateJson(a, atMs - b, head >> KIND_BITS);
    else json = eventJson(page.events[a] as Page['events'][number]);
    records.push(`${RECORD_SEPARATOR}{"time":${roundMs(atMs - originMs)},${json}}\n`);
    at = next;
  }
  return records.join('');
}
