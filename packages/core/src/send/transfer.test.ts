import { expect, test } from 'vitest';
import { Transfer } from './transfer.js';

test.each([0, 1, 2])("another block's parity does not stand in for a piece of block %d", (block) => {
  // Three blocks, with a parity piece for each.
  const transfer = new Transfer({ bytes: 130_000 }, 130, 3);
  for (let index = 0; index < 133; index++) if (index !== block && index !== 130 + block) transfer.onAcked(index);
  expect(transfer.isDelivered).toBe(false);
  transfer.onAcked(130 + block);
  expect(transfer.isDelivered).toBe(true);
});
