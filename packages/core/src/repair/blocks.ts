// How a message's pieces are dealt into coding blocks: in turn, so that a burst of loss is spread over all of them.
import { MAX_BLOCK_PIECES } from './reed-solomon.js';

/** A parity body begins with the length of the message's last piece, which the code cannot tell from padding. */
export const PARITY_PREFIX_BYTES = 2;

export const blockCount = (count: number): number => Math.ceil(count / MAX_BLOCK_PIECES);

export const blockOf = (index: number, count: number): number =>
  (index < count ? index : index - count) % blockCount(count);

export const parityRowOf = (index: number, count: number): number => Math.floor((index - count) / blockCount(count));

/** The indexes of a block's data pieces. */
export function blockIndexes(block: number, count: number): number[] {
  const indexes: number[] = [];
  for (let index = block; index < count; index += blockCount(count)) indexes.push(index);
  return indexes;
}
