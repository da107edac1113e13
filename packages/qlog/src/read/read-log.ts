import { checkThat } from '@paceline/core';
import { EVENT, LOG_VERSION, RECORD_SEPARATOR } from '../format.js';
import { type CallLog, isNumber, type LoggedEvent, type LoggedMessage, type LoggedPacket } from './call-log.js';

type Fields = Readonly<Record<string, unknown>>;

/** A week. A later time is damage, and would make every series over the log huge. */
const MAX_SPAN_MS = 7 * 86_400_000;
const MAX_PACKET_BYTES = 2 ** 17;

const fieldsOf = (value: unknown): Fields => (typeof value === 'object' && value !== null ? (value as Fields) : {});
const listOf = (value: unknown): readonly unknown[] => (Array.isArray(value) ? value : []);

/** True if the text begins as a qlog file does, whoever wrote it. */
export const isLog = (text: string): boolean =>
  text.trimStart().startsWith(RECORD_SEPARATOR) || /^\s*\{[^[]{0,2000}"qlog_version"/.test(text);

/** Mail and editors may strip the separators, which leaves a record on each line. */
function* recordsOf(text: string): Generator<Fields | undefined> {
  const separator = text.includes(RECORD_SEPARATOR) ? RECORD_SEPARATOR : '\n';
  for (let start = 0; start < text.length; ) {
    const found = text.indexOf(separator, start);
    const end = found < 0 ? text.length : found;
    const json = text.slice(start, end).trim();
    start = end + 1;
    if (json === '') continue;
    try {
      yield fieldsOf(JSON.parse(json));
    } catch {
      yield undefined;
    }
  }
}

function readHeading(heading: Fields | undefined): Pick<CallLog, 'title' | 'overheadBytes'> {
  const { paceline_log_version: version, overhead_bytes } = fieldsOf(fieldsOf(heading?.trace).configuration);
  if (heading?.qlog_version === undefined) {
    throw new Error('it does not begin with a qlog header; save all of what record(session) gives');
  }
  if (!isNumber(version)) throw new Error("this is another program's qlog; only those of record(session) can be read");
  if (version > LOG_VERSION) {
    throw new Error(`the log has version ${version}, and this Paceline reads up to ${LOG_VERSION}; upgrade it`);
  }
  return {
    title: typeof heading.title === 'string' ? heading.title : undefined,
    overheadBytes: isNumber(overhead_bytes) ? overhead_bytes : undefined,
  };
}

/** Sorts events into the lists of a `CallLog`, and joins each packet to the news of it. */
class Lists {
  readonly sent: LoggedPacket[] = [];
  readonly received: { atMs: number; bytes: number }[] = [];
  readonly messages: LoggedMessage[] = [];
  readonly events: LoggedEvent[] = [];
  readonly #unacked: Map<unknown, LoggedPacket> = new Map();

  /** False if the event lacks what its kind must have. */
  add(atMs: number, name: string, data: Fields): boolean {
    const number = fieldsOf(data.header).packet_number;
    if (name === EVENT.packetReceived && data.frames) return this.#addReport(atMs, fieldsOf(listOf(data.frames)[0]));
    if (name === EVENT.messageFate) return this.#addMessage(atMs, data);
    if (name === EVENT.packetSent || name === EVENT.packetReceived) {
      const bytes = fieldsOf(data.raw).length;
      if (!isNumber(bytes) || bytes <= 0 || bytes > MAX_PACKET_BYTES) return false;
      if (name === EVENT.packetSent) this.#addSent(atMs, number, bytes);
      else this.received.push({ atMs, bytes });
    } else if (name === EVENT.packetLost) {
      const packet = this.#unacked.get(number);
      if (packet) packet.isLost = true;
    } else {
      this.events.push({ atMs, name, data });
    }
    return true;
  }

  #addSent(sentAtMs: number, number: unknown, bytes: number): void {
    const packet = { sentAtMs, bytes, ackedAtMs: undefined, arrivedAtMs: undefined, isLost: false };
    this.sent.push(packet);
    this.#unacked.set(number, packet);
  }

  #addReport(atMs: number, frame: Fields): boolean {
    const arrivals = listOf(frame.arrivals);
    let index = 0;
    for (const range of listOf(frame.acked_ranges)) {
      const [first, last = first] = listOf(range);
      if (!isNumber(first) || !isNumber(last)) return false;
      for (let number = first; number <= last && index < arrivals.length; number++) {
        const arrivedAtMs = arrivals[index++];
        const packet = this.#unacked.get(number);
        if (!packet) continue;
        this.#unacked.delete(number);
        packet.ackedAtMs = atMs;
        packet.arrivedAtMs = isNumber(arrivedAtMs) ? arrivedAtMs : undefined;
        packet.isLost = false;
      }
    }
    return true;
  }

  #addMessage(settledAtMs: number, { channel, length, age, fate }: Fields): boolean {
    if (!isNumber(channel) || !isNumber(length) || !isNumber(age) || typeof fate !== 'string') return false;
    this.messages.push({ channelId: channel, bytes: length, queuedAtMs: settledAtMs - age, settledAtMs, fate });
    return true;
  }
}

/** Reads what `record` wrote, as far as it goes and past any damaged record. Throws if it is no such log. */
export function readLog(text: string): CallLog {
  checkThat('a log', text, typeof text === 'string', 'a string');
  const records = recordsOf(text);
  const heading = readHeading(records.next().value);
  const lists = new Lists();
  let fromMs: number | undefined;
  let toMs: number = -Infinity;
  let unreadable = 0;
  let isCutShort = false;
  for (const record of records) {
    const { time, name, data } = record ?? {};
    const isInOrder = isNumber(time) && time >= toMs && time - (fromMs ?? time) <= MAX_SPAN_MS;
    isCutShort = record === undefined;
    if (isInOrder && typeof name === 'string' && lists.add(time, name, fieldsOf(data))) {
      fromMs ??= time;
      toMs = time;
    } else {
      unreadable++;
    }
  }
  if (fromMs === undefined) throw new Error('the log ends before its first event');
  const { sent, received, messages, events } = lists;
  const damagedRecords = unreadable - Number(isCutShort);
  return { ...heading, fromMs, toMs, sent, received, messages, events, isCutShort, damagedRecords };
}
