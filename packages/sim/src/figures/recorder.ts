import { sum } from '@paceline/core';
import type { Scenario } from '../input/scenario-spec.js';
import { toMs } from '../input/units.js';
import type { LinkChain } from '../link/network.js';
import type { FlowResult, SimulationResult } from '../result.js';
import type { VirtualClock } from '../time/virtual-clock.js';
import type { Flow } from '../traffic/flow.js';
import { Convergence, TICK_MS } from './convergence.js';
import { FlowMeter } from './flow-meter.js';
import { LinkMeter } from './link-meter.js';
import { jainIndex, ratio, withoutUndefined } from './statistics.js';

/** The flows among which fairness means something. */
const competes = ({ kind, direction }: Pick<FlowResult, 'kind' | 'direction'>): boolean =>
  direction === 'forward' && (kind === 'session' || kind === 'tcp');

function fairness(flows: readonly FlowResult[], warmupMs: number): Pick<SimulationResult, 'jainIndex' | 'tcpShare'> {
  const rivals = flows.filter((flow) => competes(flow) && flow.stopMs > warmupMs);
  const tcp = rivals.filter(({ kind }) => kind === 'tcp');
  const carried = (some: readonly FlowResult[]): number =>
    sum(some.map((flow) => flow.throughputBitrate * (flow.stopMs - Math.max(flow.startMs, warmupMs))));
  return {
    jainIndex: rivals.length > 0 ? jainIndex(rivals.map((flow) => flow.throughputBitrate)) : undefined,
    tcpShare: tcp.length > 0 && tcp.length < rivals.length ? ratio(carried(tcp), carried(rivals)) : undefined,
  };
}

/** Watches a run and sums it up. Only the series, which are asked for, grow with its length. */
export class Recorder {
  readonly #scenario: Scenario;
  readonly #clock: VirtualClock;
  readonly #warmupMs: number;
  readonly #hops: readonly { forward: LinkMeter; reverse: LinkMeter }[];
  readonly #flows: readonly FlowMeter[];
  readonly #convergence: Convergence;
  #timesMs: number[] | undefined;

  constructor(scenario: Scenario, clock: VirtualClock, network: LinkChain, flows: readonly Flow[]) {
    this.#scenario = scenario;
    this.#clock = clock;
    this.#warmupMs = toMs(scenario.warmup ?? '0s');
    this.#hops = network.hops.map(({ forward, reverse }) => ({
      forward: new LinkMeter(forward),
      reverse: new LinkMeter(reverse),
    }));
    this.#flows = flows.map((flow) => new FlowMeter(flow));
    const meters = [...this.#hops.flatMap(({ forward, reverse }) => [forward, reverse]), ...this.#flows];
    clock.setTimer(this.#warmupMs, () => {
      for (const meter of meters) meter.endWarmup();
    });

    const rivals = this.#flows.filter(({ flow }) => competes(flow.identity));
    this.#convergence = new Convergence(Math.max(0, ...rivals.map(({ flow }) => flow.startMs)));
    this.#every(TICK_MS, (nowMs) => {
      for (const { flow, recent } of this.#flows) recent.tick(nowMs, flow.arrivedBytes);
      this.#convergence.tick(
        nowMs,
        rivals.filter(({ flow }) => flow.running).map(({ recent }) => recent.bitrate),
      );
    });

    const covIntervalMs = toMs(scenario.covInterval ?? '500ms');
    this.#every(covIntervalMs, (nowMs) => {
      for (const meter of this.#flows) meter.sampleSmoothness(nowMs - covIntervalMs);
    });

    if (scenario.series === undefined) return;
    const seriesMs = toMs(scenario.series);
    this.#every(seriesMs, (nowMs) => {
      this.#timesMs ??= [];
      this.#timesMs.push(nowMs);
      for (const meter of meters) meter.sampleSeries(seriesMs);
    });
  }

  result(): SimulationResult {
    const durationMs = this.#clock.now();
    const measuredMs = durationMs - this.#warmupMs;
    const hops = this.#hops.map(({ forward, reverse }) => ({
      forward: forward.result(measuredMs),
      reverse: reverse.result(measuredMs),
    }));
    const flows = this.#flows.map((meter) => meter.result());
    return withoutUndefined({
      version: 1,
      name: this.#scenario.name,
      seed: this.#scenario.seed ?? 1,
      durationMs,
      warmupMs: this.#warmupMs,
      link: hops
        .map(({ forward }) => forward)
        .reduce((busiest, link) => (link.utilization > busiest.utilization ? link : busiest)),
      hops,
      flows,
      ...fairness(flows, this.#warmupMs),
      convergenceMs: this.#convergence.afterMs,
      timesMs: this.#timesMs,
    });
  }

  #every(intervalMs: number, sample: (nowMs: number) => void): void {
    let count = 1;
    const alarm = this.#clock.createAlarm(() => {
      sample(this.#clock.now());
      alarm.set(++count * intervalMs);
    });
    alarm.set(intervalMs);
  }
}
