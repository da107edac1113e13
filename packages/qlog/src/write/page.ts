import type { Fate } from '@paceline/core';

/** What a row is, and what its two values `a` and `b` hold. */
export const ROW = {
  /** Sequence, bytes. Its detail has the flags below. */
  sent: 0,
  /** The peer's number, bytes. */
  received: 1,
  /** Sequence, arrival time or NaN. Its detail is 1 in the first row of a report. */
  acked: 2,
  /** Sequence. */
  lost: 3,
  /** Bytes, time queued. Its detail is the channel times 8, plus the index in `FATES`. */
  fate: 4,
  /** An index into `events`. */
  event: 5,
} as const;

export const APP_LIMITED = 1;
export const IN_PROBE = 2;
export const FATES: readonly Fate[] = ['delivered', 'lost', 'expired', 'dropped', 'closed'];

/** The first cell is the kind, with the detail above it. The time, `a` and `b` follow. */
export const ROW_CELLS = 4;
export const KIND_BITS = 3;
const PAGE_ROWS = 512;
const PAGE_BYTES = PAGE_ROWS * ROW_CELLS * Float64Array.BYTES_PER_ELEMENT;

const OBJECT_BYTES = 48;
/** A pointer, and the box of a number that is not a small integer. */
const FIELD_BYTES = 24;

/** About what a value keeps alive, erring high. */
function memoryBytes(value: unknown): number {
  if (typeof value === 'string') return 2 * value.length;
  if (typeof value !== 'object') return 0;
  let bytes = OBJECT_BYTES;
  for (const key in value) bytes += FIELD_BYTES + memoryBytes(value[key as keyof object]);
  return bytes;
}

/**
 * A run of a log's events. Those that come with every packet are rows of numbers, which leave nothing for the garbage
 * collector; turning them into text costs far more, and waits until someone asks for it.
 */
export class Page {
  readonly cells: Float64Array = new Float64Array(PAGE_ROWS * ROW_CELLS);
  /** The events that are too rare to need a row of their own kind. */
  readonly events: { readonly name: string; readonly data: object }[] = [];
  usedCells = 0;
  /** Of memory. */
  bytes: number = PAGE_BYTES;

  get isFull(): boolean {
    return this.usedCells === this.cells.length || this.bytes >= 2 * PAGE_BYTES;
  }

  get lastAtMs(): number {
    return this.cells[this.usedCells - ROW_CELLS + 1] as number;
  }

  add(kind: number, detail: number, atMs: number, a: number, b: number): void {
    const { cells, usedCells } = this;
    cells[usedCells] = kind | (detail << KIND_BITS);
    cells[usedCells + 1] = atMs;
    cells[usedCells + 2] = a;
    cells[usedCells + 3] = b;
    this.usedCells = usedCells + ROW_CELLS;
  }

  addEvent(atMs: number, name: string, data: object): void {
    this.add(ROW.event, 0, atMs, this.events.push({ name, data }) - 1, 0);
    this.bytes += OBJECT_BYTES + memoryBytes(data);
  }

  clear(): this {
    this.usedCells = this.events.length = 0;
    this.bytes = PAGE_BYTES;
    return this;
  }
}
