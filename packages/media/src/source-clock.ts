// Lets a receiver read the clock of the source's timestamps, as NTP does (RFC 5905 §8), and so tell how old a frame is.
// A query is its type and the asker's time; an answer adds the source's. Both times are float64, in milliseconds.
import type { Channel } from '@paceline/core';
import { VERSION } from './wire/message.js';

const QUERY: number = (VERSION << 4) | 5;
const ANSWER: number = (VERSION << 4) | 6;
const QUERY_BYTES = 9;
const ANSWER_BYTES = 17;

const QUERY_INTERVAL_MS = 1000;
/** A sender of the first release never answers. */
const MAX_UNANSWERED = 8;
const UNANSWERED_INTERVAL_MS = 30_000;
/** Few enough that drift between the clocks does not show. */
const MEMORY_ANSWERS = 8;
const MAX_AGE_MS = 500;
/** An answer that waited behind a backlog would be of no use, and a flood of queries must not make one. */
const MAX_QUEUED_BYTES = 16_384;

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Answers `bytes` if it is a query. `sourceNowMs` is NaN while it is unknown. */
export function answerClockQuery(channel: Channel, bytes: Uint8Array, sourceNowMs: number): void {
  if (bytes[0] !== QUERY || bytes.length < QUERY_BYTES) return;
  if (Number.isNaN(sourceNowMs) || channel.queuedBytes > MAX_QUEUED_BYTES) return;
  const answer = new Uint8Array(ANSWER_BYTES);
  answer.set(bytes.subarray(0, QUERY_BYTES));
  answer[0] = ANSWER;
  viewOf(answer).setFloat64(QUERY_BYTES, sourceNowMs);
  channel.send(answer, { maxAgeMs: MAX_AGE_MS });
}

/** The asking end. */
export class SourceClock {
  #samples: { rttMs: number; offsetMs: number }[] = [];
  /** That with the shortest round trip, which met the least queue in either direction. */
  #best: { rttMs: number; offsetMs: number } | undefined;
  #askedAtMs: number = -Infinity;
  #unansweredCount = 0;

  /** The shortest of recent round trips to whoever answers. */
  get rttMs(): number | undefined {
    return this.#best?.rttMs;
  }

  /** The timestamp, in milliseconds, that a frame captured now would have. */
  read(nowMs: number): number | undefined {
    return this.#best && nowMs + this.#best.offsetMs;
  }

  askIfDue(channel: Channel, nowMs: number): void {
    const intervalMs = this.#unansweredCount < MAX_UNANSWERED ? QUERY_INTERVAL_MS : UNANSWERED_INTERVAL_MS;
    if (nowMs - this.#askedAtMs < intervalMs) return;
    this.#askedAtMs = nowMs;
    this.#unansweredCount++;
    const query = new Uint8Array(QUERY_BYTES).fill(QUERY);
    viewOf(query).setFloat64(1, nowMs);
    channel.send(query, { maxAgeMs: MAX_AGE_MS });
  }

  /** Passes over anything but an answer. */
  onMessage(bytes: Uint8Array, nowMs: number): void {
    if (bytes[0] !== ANSWER || bytes.length < ANSWER_BYTES) return;
    const askedAtMs = viewOf(bytes).getFloat64(1);
    const rttMs = nowMs - askedAtMs;
    const offsetMs = viewOf(bytes).getFloat64(QUERY_BYTES) + rttMs / 2 - nowMs;
    // A relay may pass on the answer to another viewer's query, whose time is of another clock.
    if (askedAtMs !== this.#askedAtMs || !Number.isFinite(offsetMs)) return;
    this.#unansweredCount = 0;
    this.#samples = [...this.#samples.slice(1 - MEMORY_ANSWERS), { rttMs, offsetMs }];
    this.#best = this.#samples.reduce((best, each) => (each.rttMs <= best.rttMs ? each : best));
  }
}
