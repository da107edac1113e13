// What ns-2 gave on two of the set-ups. docs/validation.md describes its dumbbell.
import type { Quotation } from './reproduction.js';

const SOURCE = 'ns-2.35';

export const NS2_DSL_SHARE: Quotation = {
  source: SOURCE,
  figure: 'θ against TFRC',
  values: { 'with its defaults': 0.91, 'with jitter': 0.52, 'with jitter and the 1 s time-out': 0.15 },
};

/** The two kinds of Byte Counting were scripted onto its window. */
export const NS2_SHORT_TRANSFER: Quotation = {
  source: SOURCE,
  figure: 'seconds to send 100 kB',
  values: {
    'Byte Counting with Reno, which times out': 3.49,
    'Byte Counting with SACK': 2.38,
    'the standard rule': 2.62,
    'Decreasing Byte Counting': 2.33,
  },
};
