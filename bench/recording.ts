// What recording both ends adds to the cost of a datagram.
import { median } from '@paceline/core';
import type { Session } from 'paceline';
import { type RecordOptions, record } from 'paceline/qlog';
import { type FlowOptions, messageFlow } from './support/message-flow.js';
import { print } from './support/report.js';

/** Enough to fill a recording's memory, so that what is timed is the steady state. */
const WARM_UP_ROUNDS = 7;
const ROUNDS = 11;

/** The two take turns, so that a busy moment of the machine falls on both. */
function addedPercent(flow: FlowOptions, options?: RecordOptions): number {
  const plain = messageFlow(flow);
  const recorded = messageFlow({ ...flow, onSession: (session: Session): void => void record(session, options) });
  const ratios = Array.from({ length: WARM_UP_ROUNDS + ROUNDS }, () => recorded() / plain());
  return 100 * (median(ratios.slice(WARM_UP_ROUNDS)) - 1);
}

const FAST = { feedbackIntervalMs: 10, windowPackets: 100 };
const CASES: Readonly<Record<string, FlowOptions>> = {
  '88 Mbit/s, feedback every 10 ms': FAST,
  '88 Mbit/s, feedback on every packet': { ...FAST, feedbackIntervalMs: 0 },
  '2.2 Mbit/s, feedback every 10 ms': { feedbackIntervalMs: 10, windowPackets: 10, spacingMs: 4 },
};

for (const [name, flow] of Object.entries(CASES)) {
  print({ what: `Recording, ${name}`, value: addedPercent(flow), unit: '%', atMost: 15 });
}
print({ what: 'Streaming to a sink, 88 Mbit/s', value: addedPercent(FAST, { sink(): void {} }), unit: '%' });
