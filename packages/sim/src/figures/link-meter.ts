import type { Link, LinkStats } from '../link/link.js';
import type { LinkResult, LinkSeries } from '../result.js';
import { Histogram } from './histogram.js';
import { bitrateOf, ratio, withoutUndefined } from './statistics.js';

function ratesBetween(
  from: LinkStats,
  to: LinkStats,
  durationMs: number,
): Pick<LinkResult, 'capacityBitrate' | 'throughputBitrate' | 'dropRate' | 'lossRate'> {
  const offered = to.offeredPackets - from.offeredPackets;
  const dropped = to.droppedPackets - from.droppedPackets;
  return {
    capacityBitrate: bitrateOf(to.capacityBytes - from.capacityBytes, durationMs),
    throughputBitrate: bitrateOf(to.sentBytes - from.sentBytes, durationMs),
    dropRate: Math.min(1, ratio(dropped, offered)),
    lossRate: Math.min(1, ratio(dropped + to.lostPackets - from.lostPackets, offered)),
  };
}

export class LinkMeter {
  readonly #link: Link;
  readonly #queueDelays = new Histogram();
  #atWarmup: LinkStats;
  #atSample: LinkStats;
  #series: LinkSeries | undefined;

  constructor(link: Link) {
    this.#link = link;
    this.#atWarmup = link.stats();
    this.#atSample = this.#atWarmup;
  }

  endWarmup(): void {
    this.#atWarmup = this.#link.stats();
    this.#link.onSent = (queueDelayMs: number): void => this.#queueDelays.add(queueDelayMs);
  }

  sampleSeries(intervalMs: number): void {
    const from = this.#atSample;
    const to = this.#link.stats();
    this.#atSample = to;
    const rates = ratesBetween(from, to, intervalMs);
    const sent = to.sentPackets - from.sentPackets;
    this.#series ??= { capacityBitrate: [], throughputBitrate: [], queueDelayMs: [], lossRate: [] };
    this.#series.capacityBitrate.push(rates.capacityBitrate);
    this.#series.throughputBitrate.push(rates.throughputBitrate);
    this.#series.lossRate.push(rates.lossRate);
    // A stalled link sends nothing, while what it holds goes on waiting.
    this.#series.queueDelayMs.push(sent > 0 ? (to.totalQueueDelayMs - from.totalQueueDelayMs) / sent : to.queueDelayMs);
  }

  result(measuredMs: number): LinkResult {
    const stats = this.#link.stats();
    const rates = ratesBetween(this.#atWarmup, stats, measuredMs);
    const bursts = stats.lossBursts - this.#atWarmup.lossBursts;
    const queueDelayMs = this.#queueDelays.summary();
    return withoutUndefined({
      delayMs: stats.delayMs,
      queueLimit: stats.queueLimit,
      ...rates,
      // The packet that straddles the warm-up's end counts whole.
      utilization: Math.min(1, ratio(rates.throughputBitrate, rates.capacityBitrate)),
      meanLossBurstPackets: bursts > 0 ? (stats.lostPackets - this.#atWarmup.lostPackets) / bursts : undefined,
      meanQueueDelayMs: queueDelayMs.mean,
      queueDelayMs,
      series: this.#series,
    });
  }
}
