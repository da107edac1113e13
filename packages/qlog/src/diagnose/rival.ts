// In a queue of the call's own packets, the gap between two that leave does not depend on how far apart they were
// sent. In a shared queue, others' packets fill each pause in sending. So the slope of the gaps in leaving against the
// gaps in sending is the share of the link that others take.
import { mean, sum } from '@paceline/core';
import type { Passage } from '../link/bottleneck.js';
import { percentile, sumOf } from '../statistics.js';

/** A packet that waited this long behind another was queued, and not merely late. */
const LEAST_BEHIND_MS = 15;
const LEAST_SAMPLES = 20;
/** Standard errors by which the slope must be above 0, since a radio's gaps vary widely by themselves. */
const CONFIDENCE = 3;
/** Timestamps are no finer than this in a browser. */
const LEAST_CHANGE_MS = 0.5;

interface Gaps {
  readonly sentMs: number;
  readonly leftMs: number;
  readonly bytes: number;
}

function gapsOf(passages: readonly Passage[]): Gaps[] {
  return passages.slice(1).flatMap(({ packet, leftAtMs, behindMs }, index) => {
    const before = passages[index] as Passage;
    const areTimed = packet.arrivedAtMs !== undefined && before.packet.arrivedAtMs !== undefined;
    if (!areTimed || behindMs < LEAST_BEHIND_MS) return [];
    return {
      sentMs: packet.sentAtMs - before.packet.sentAtMs,
      leftMs: leftAtMs - before.leftAtMs,
      bytes: packet.bytes,
    };
  });
}

/** 0 unless it is shown. It compares each gap with the next, so that a link whose rate changes gives no slope. */
export function rivalShareOf(passages: readonly Passage[]): number {
  const gaps = gapsOf(passages);
  const msPerByte = percentile(
    gaps.map(({ leftMs, bytes }) => leftMs / bytes),
    0.25,
  );
  const changes = gaps.slice(1).flatMap(({ sentMs, leftMs, bytes }, index) => {
    const before = gaps[index] as Gaps;
    const sentChangeMs = sentMs - before.sentMs;
    const leftChangeMs = leftMs - before.leftMs - msPerByte * (bytes - before.bytes);
    if (Math.abs(sentChangeMs) < LEAST_CHANGE_MS) return [];
    return { sentMs: Math.abs(sentChangeMs), leftMs: Math.sign(sentChangeMs) * leftChangeMs };
  });
  const leftMs = changes.map((change) => change.leftMs);
  const meanMs = mean(leftMs);
  const errorMs = Math.sqrt(sumOf(leftMs, (value) => (value - meanMs) ** 2)) / changes.length;
  if (changes.length < LEAST_SAMPLES || meanMs < CONFIDENCE * errorMs) return 0;
  return Math.min(sum(leftMs) / sumOf(changes, ({ sentMs }) => sentMs), 1);
}
