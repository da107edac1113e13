// What one 1,100-byte message costs both ends together: send, receive, feedback and fate.

import { median } from '@paceline/core';
import { messageFlow } from './support/message-flow.js';
import { print, type Row } from './support/report.js';

const WARM_UP_ROUNDS = 5;
const ROUNDS = 9;
const TURNS = 5;

function costUs(feedbackIntervalMs: number, windowPackets: number): number {
  const round = messageFlow({ feedbackIntervalMs, windowPackets });
  return median(Array.from({ length: WARM_UP_ROUNDS + ROUNDS }, round).slice(WARM_UP_ROUNDS));
}

function measure(label: string, feedbackIntervalMs: number): Row[] {
  // They take turns, so that a busy moment of the machine falls on both; and live apart, so that one's heap does not.
  const turns = Array.from({ length: TURNS }, () => ({
    smallUs: costUs(feedbackIntervalMs, 100),
    largeUs: costUs(feedbackIntervalMs, 10_000),
  }));
  // The best turn, since whatever else the machine does can only add.
  const smallUs = Math.min(...turns.map((turn) => turn.smallUs));
  const largeUs = Math.min(...turns.map((turn) => turn.largeUs));
  return [
    { what: `One datagram, ${label}`, value: smallUs, unit: 'µs', atMost: 3 },
    { what: '  with 10,000 in flight against 100', value: largeUs / smallUs, unit: '×', atMost: 1.5 },
  ];
}

measure('feedback every 10 ms', 10).forEach(print);
measure('feedback on every packet', 0).forEach(print);
