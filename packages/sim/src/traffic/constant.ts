import type { ConstantFlowSpec } from '../input/flow-spec.js';
import { toBitrate, toMs } from '../input/units.js';
import { exponential, type Random } from '../random.js';
import type { Alarm } from '../time/alarm.js';
import type { Flow } from './flow.js';
import type { Traffic, TrafficStatus } from './traffic.js';
import { UDP_OVERHEAD_BYTES } from './transport.js';

/** A sender that never adapts, always on or by turns on and off. */
export class ConstantTraffic implements Traffic {
  readonly packetBytes: number;
  readonly #flow: Flow;
  readonly #spec: ConstantFlowSpec;
  readonly #random: Random;
  readonly #alarm: Alarm;
  readonly #gapMs: number;
  #offAtMs = Infinity;

  constructor(flow: Flow, spec: ConstantFlowSpec) {
    this.packetBytes = spec.packetBytes ?? 1000;
    this.#flow = flow;
    this.#spec = spec;
    this.#random = flow.random('constant');
    this.#gapMs = (this.packetBytes * 8000) / toBitrate(spec.constant);
    this.#alarm = flow.clock.createAlarm(() => this.#send());
  }

  start(): void {
    this.#offAtMs = this.#flow.clock.now() + this.#drawPeriodMs(this.#spec.on);
    this.#send();
  }

  stop(): void {
    this.#alarm.set(Infinity);
  }

  onData(payload: unknown): boolean {
    const packet = payload as { arrived: boolean };
    if (!packet.arrived) this.#flow.payloadBytes += this.packetBytes - UDP_OVERHEAD_BYTES;
    packet.arrived = true;
    return true;
  }

  onFeedback(): void {}

  status(): TrafficStatus {
    return {};
  }

  #send(): void {
    this.#flow.out.send({ arrived: false }, this.packetBytes);
    const gapMs = this.#spec.spacing === 'poisson' ? exponential(this.#random, this.#gapMs) : this.#gapMs;
    let nextAtMs = this.#flow.clock.now() + gapMs;
    // Only time that is on counts towards the gap, which keeps the mean rate exact however short the periods.
    while (nextAtMs >= this.#offAtMs) {
      const offMs = this.#drawPeriodMs(this.#spec.off);
      nextAtMs += offMs;
      this.#offAtMs += offMs + this.#drawPeriodMs(this.#spec.on);
    }
    this.#alarm.set(nextAtMs);
  }

  #drawPeriodMs(mean: string | undefined): number {
    if (mean === undefined) return Infinity;
    return this.#spec.periods === 'exponential' ? exponential(this.#random, toMs(mean)) : toMs(mean);
  }
}
