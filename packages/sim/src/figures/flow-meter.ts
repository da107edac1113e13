import type { FlowResult, FlowSeries } from '../result.js';
import type { Flow } from '../traffic/flow.js';
import { RecentRate } from './convergence.js';
import { bitrateOf, Moments, ratio, withoutUndefined } from './statistics.js';

/** A flow's running totals at one moment. */
interface Totals {
  readonly atMs: number;
  readonly sentPackets: number;
  readonly sentBytes: number;
  readonly lostPackets: number;
  readonly arrivedBytes: number;
  readonly payloadBytes: number;
  readonly feedbackBytes: number;
  readonly timeouts: number;
  /** Undefined where it is not a session. */
  readonly paddingBytes: number | undefined;
}

const RISEN_SHARE = 0.9;

const lossBetween = (from: Totals, to: Totals): number =>
  Math.min(1, ratio(to.lostPackets - from.lostPackets, to.sentPackets - from.sentPackets));

export class FlowMeter {
  readonly flow: Flow;
  readonly recent = new RecentRate();
  readonly #sent = new Moments();
  readonly #target = new Moments();
  readonly #rtt = new Moments();
  #sentBytesAtBin = 0;
  #atWarmup: Totals;
  #atSample: Totals;
  #atStop: Totals | undefined;
  #series: FlowSeries | undefined;

  constructor(flow: Flow) {
    this.flow = flow;
    this.#atWarmup = this.#totals();
    this.#atSample = this.#atWarmup;
    flow.onStop = (): void => {
      this.#atStop = this.#totals();
    };
  }

  endWarmup(): void {
    this.#atWarmup = this.#atStop ?? this.#totals();
  }

  /** Only intervals that the flow ran through, after the warm-up, count. */
  sampleSmoothness(fromMs: number): void {
    const { flow } = this;
    const sentBytes = flow.out.sentBytes - this.#sentBytesAtBin;
    this.#sentBytesAtBin = flow.out.sentBytes;
    if (!flow.running || fromMs < flow.measuredFromMs) return;

    this.#sent.add(sentBytes);
    this.#target.add(flow.traffic.status().targetBitrate);
    this.#rtt.add(flow.traffic.rttMs);
  }

  sampleSeries(intervalMs: number): void {
    const from = this.#atSample;
    const to = this.#totals();
    this.#atSample = to;
    this.#series ??= {
      sendBitrate: [],
      throughputBitrate: [],
      lossRate: [],
      targetBitrate: [],
      encoderBitrate: [],
      rttMs: [],
      frameDelayMs: [],
      figures: {},
    };
    const series = this.#series;
    const traffic = this.flow.running ? this.flow.traffic : undefined;
    const { targetBitrate, figures = {} } = traffic?.status() ?? {};
    for (const name of Object.keys(figures)) {
      if (!Object.hasOwn(series.figures, name)) series.figures[name] = series.rttMs.map(() => null);
    }
    for (const [name, values] of Object.entries(series.figures)) {
      values.push(Number.isFinite(figures[name]) ? (figures[name] as number) : null);
    }
    series.sendBitrate.push(bitrateOf(to.sentBytes - from.sentBytes, intervalMs));
    series.throughputBitrate.push(bitrateOf(to.arrivedBytes - from.arrivedBytes, intervalMs));
    series.lossRate.push(lossBetween(from, to));
    series.targetBitrate.push(targetBitrate ?? null);
    series.rttMs.push(traffic?.rttMs ?? null);
    series.encoderBitrate.push(traffic?.encoderBitrate ?? null);
    series.frameDelayMs.push(this.flow.traffic.videoFrames?.takeLongestMs() ?? null);
  }

  result(): FlowResult {
    const { flow } = this;
    const from = this.#atWarmup;
    const to = this.#atStop ?? this.#totals();
    const measuredMs = to.atMs - flow.measuredFromMs;
    const throughputBitrate = bitrateOf(to.arrivedBytes - from.arrivedBytes, measuredMs);
    const risenAtMs = throughputBitrate > 0 ? this.recent.firstReachedAtMs(RISEN_SHARE * throughputBitrate) : undefined;
    const { figures = {} } = flow.traffic.status();
    return withoutUndefined({
      ...flow.identity,
      startMs: flow.startMs,
      stopMs: to.atMs,
      baseRttMs: flow.baseRttMs,
      meanRttMs: this.#rtt.mean ?? flow.traffic.rttMs,
      packetBytes: flow.traffic.packetBytes,
      packetsSent: to.sentPackets - from.sentPackets,
      packetsLost: to.lostPackets - from.lostPackets,
      sendBitrate: bitrateOf(to.sentBytes - from.sentBytes, measuredMs),
      throughputBitrate,
      goodputBitrate: bitrateOf(to.payloadBytes - from.payloadBytes, measuredMs),
      lossRate: lossBetween(from, to),
      feedbackBytes: to.feedbackBytes - from.feedbackBytes,
      feedbackBitrate: bitrateOf(to.feedbackBytes - from.feedbackBytes, measuredMs),
      paddingBitrate: to.paddingBytes && bitrateOf(to.paddingBytes - (from.paddingBytes ?? 0), measuredMs),
      queueDelayMs: flow.queueDelays.summary(),
      sendCov: this.#sent.cov,
      targetCov: this.#target.cov,
      meanTargetBitrate: this.#target.mean,
      riseMs: risenAtMs === undefined ? undefined : risenAtMs - flow.startMs,
      timeouts: to.timeouts - from.timeouts,
      ...flow.traffic.result?.(measuredMs),
      figures: Object.fromEntries(Object.entries(figures).filter(([, value]) => Number.isFinite(value))),
      lossEvents: flow.lossEvents.count,
      lossEventTimesMs: flow.lossEvents.timesMs,
      series: this.#series,
    });
  }

  #totals(): Totals {
    const { flow } = this;
    flow.settleLinks();
    const { timeouts = 0, paddingBytesSent } = flow.traffic.status();
    return {
      atMs: flow.clock.now(),
      sentPackets: flow.out.sentPackets,
      sentBytes: flow.out.sentBytes,
      lostPackets: flow.lostPackets,
      arrivedBytes: flow.arrivedBytes,
      payloadBytes: flow.payloadBytes,
      feedbackBytes: flow.back.sentBytes,
      timeouts,
      paddingBytes: paddingBytesSent,
    };
  }
}
