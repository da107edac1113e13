// Parity that a channel's last few messages share: a sliding-window code, like that of RFC 8681. Windows overlap, so
// two losses in one are mended with the help of the next. docs/wire-format.md gives the layout.
import type { Piece } from '../wire/data.js';
import { addMultiple, coefficient, eliminate } from './reed-solomon.js';

/** The index of a piece of shared parity. No message of up to `MAX_SHARED_PIECES` has a piece of its own there. */
export const SHARED_INDEX = 255;
/** Together they make the 128 columns of the code. */
export const SHARED_MESSAGES = 8;
export const MAX_SHARED_PIECES = 16;

const COLUMNS: number = SHARED_MESSAGES * MAX_SHARED_PIECES;
const LENGTH_BYTES = 2;
/** Room for the windows of two channels. */
const MAX_KEPT_PIECES: number = 2 * COLUMNS;
/** Bounds the work of each solution. More losses than this are sooner mended by retransmission. */
const MAX_UNKNOWNS = 4;

export const isSharedParity = ({ index, count }: Piece): boolean =>
  index === SHARED_INDEX && count <= MAX_SHARED_PIECES;

/** A piece's place in the code. Its remainder by `COLUMNS` is its column. A message that is cut anew gets new keys. */
const keyOf = (channelId: number, count: number, messageNumber: number, index: number): number =>
  ((channelId * 256 + count) * 2 ** 24 + (messageNumber & 0xffffff)) * MAX_SHARED_PIECES + index;

/** The code protects a piece's length along with its bytes. */
function toSymbol(body: Uint8Array): Uint8Array {
  const symbol = new Uint8Array(LENGTH_BYTES + body.length);
  symbol.set([body.length >> 8, body.length]);
  symbol.set(body, LENGTH_BYTES);
  return symbol;
}

/** `messages` has the pieces of message `number` and of those before it, newest first. It may have holes. */
export function sharedParity(number: number, messages: readonly (readonly Uint8Array[])[]): Uint8Array {
  const body = new Uint8Array(
    SHARED_MESSAGES + LENGTH_BYTES + Math.max(...messages.flat().map(({ length }) => length)),
  );
  messages.forEach((pieces, age) => {
    body[age] = pieces.length;
    pieces.forEach((piece, index) => {
      const column = keyOf(0, 0, number - age, index) % COLUMNS;
      addMultiple(body.subarray(SHARED_MESSAGES), toSymbol(piece), coefficient(number % COLUMNS, column));
    });
  });
  return body;
}

/** What is left of one parity piece, once the pieces that arrived are taken out of it. */
interface Remainder {
  readonly row: number;
  readonly sum: Uint8Array;
  /** By key. */
  readonly missing: Map<number, Omit<Piece, 'body'>>;
}

/** Rebuilds lost pieces from shared parity. It keeps pieces only of channels that have lately sent some. */
export class SharedParityDecoder {
  readonly #symbols: Map<number, Uint8Array> = new Map();
  /** By channel: the message that last brought parity. */
  readonly #newestNumbers: number[] = [];
  #remainders: Remainder[] = [];

  /** Takes every piece that arrives, and calls `onMended` with any that it makes known. */
  add(piece: Piece, onMended: (piece: Piece) => void): void {
    const { channelId, count, messageNumber, index, body } = piece;
    if (count > MAX_SHARED_PIECES || piece.ordered) return;
    const ahead = ((messageNumber - (this.#newestNumbers[channelId] ?? messageNumber - COLUMNS)) << 8) >> 8;
    if (index === SHARED_INDEX) {
      // Only a newer message's parity counts, so a peer cannot have a piece worked on more than eight times.
      if (ahead <= 0) return;
      this.#addParity(piece);
    } else {
      if (index >= count || ahead >= COLUMNS) return;
      const key = keyOf(channelId, count, messageNumber, index);
      this.#symbols.set(key, toSymbol(body));
      if (this.#symbols.size > MAX_KEPT_PIECES) this.#symbols.delete(this.#symbols.keys().next().value as number);
      if (!this.#remainders.some(({ missing }) => missing.has(key))) return;
    }
    this.#solve(onMended);
  }

  #addParity({ channelId, messageNumber: newest, body }: Piece): void {
    this.#newestNumbers[channelId] = newest;
    const missing: Remainder['missing'] = new Map();
    body.subarray(0, SHARED_MESSAGES).forEach((count, age) => {
      const messageNumber = (newest - age) & 0xffffff;
      for (let index = 0; index < Math.min(count, MAX_SHARED_PIECES); index++) {
        missing.set(keyOf(channelId, count, messageNumber, index), {
          channelId,
          ordered: false,
          messageNumber,
          index,
          count,
        });
      }
    });
    const sum = new Uint8Array(body.subarray(SHARED_MESSAGES));
    this.#remainders = [...this.#remainders.slice(1 - MAX_UNKNOWNS), { row: newest % COLUMNS, sum, missing }];
  }

  #solve(onMended: (piece: Piece) => void): void {
    const remainders = this.#remainders.filter(({ row, sum, missing }) => {
      for (const key of missing.keys()) {
        const symbol = this.#symbols.get(key);
        if (symbol && missing.delete(key)) addMultiple(sum, symbol, coefficient(row, key % COLUMNS));
      }
      return missing.size > 0 && missing.size <= MAX_UNKNOWNS;
    });
    this.#remainders = remainders;
    const unknowns = [...new Map(remainders.flatMap(({ missing }) => [...missing]))];
    const symbolBytes = Math.max(...remainders.map(({ sum }) => sum.length));
    const equations = remainders.map(({ row, sum, missing }) => {
      const equation = new Uint8Array(unknowns.length + symbolBytes);
      equation.set(unknowns.map(([key]) => (missing.has(key) ? coefficient(row, key % COLUMNS) : 0)));
      equation.set(sum, unknowns.length);
      return equation;
    });
    eliminate(equations, unknowns.length);
    for (const equation of equations) {
      const [solved, another] = unknowns.filter((_, at) => equation[at]);
      if (!solved || another) continue;
      const symbol = equation.subarray(unknowns.length);
      const bytes = ((symbol[0] as number) << 8) | (symbol[1] as number);
      this.#symbols.set(solved[0], symbol);
      onMended({ ...solved[1], body: symbol.subarray(LENGTH_BYTES, LENGTH_BYTES + bytes) });
    }
  }
}
