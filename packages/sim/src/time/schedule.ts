import type { Clock } from '@paceline/core';
import type { PeriodSpec } from '../input/link-spec.js';
import { toMs } from '../input/units.js';
import { type Alarm, createAlarm } from './alarm.js';

/** Things that happen at set times, counted from its creation, and that can be called off together. */
export class Schedule {
  readonly #clock: Clock;
  readonly #originMs: number;
  readonly #alarms: Alarm[] = [];

  constructor(clock: Clock) {
    this.#clock = clock;
    this.#originMs = clock.now();
  }

  /** Calls back for each step in turn; at once for those at time 0. The steps are in order of time. */
  steps<Step extends { at: string }>(steps: readonly Step[], apply: (step: Step) => void): void {
    let next = 0;
    const applyDue = (): void => {
      for (let step = steps[next]; step; step = steps[++next]) {
        const atMs = this.#originMs + toMs(step.at);
        if (atMs > this.#clock.now()) {
          alarm.set(atMs);
          return;
        }
        apply(step);
      }
    };
    const alarm = this.#createAlarm(applyDue);
    applyDue();
  }

  /** Calls back with true when any of the periods begins, and with false when none is left under way. */
  periods(periods: readonly PeriodSpec[], onChange: (active: boolean) => void): void {
    let underWay = 0;
    for (const { at, duration, every } of periods) {
      let beginsAtMs = this.#originMs + toMs(at);
      let active = false;
      const alarm = this.#createAlarm(() => {
        active = !active;
        underWay += active ? 1 : -1;
        if (!active) beginsAtMs += every === undefined ? Infinity : toMs(every);
        alarm.set(active ? beginsAtMs + toMs(duration) : beginsAtMs);
        if (underWay === (active ? 1 : 0)) onChange(active);
      });
      alarm.set(beginsAtMs);
    }
  }

  cancel(): void {
    for (const alarm of this.#alarms) alarm.set(Infinity);
  }

  #createAlarm(callback: () => void): Alarm {
    const alarm = createAlarm(this.#clock, callback);
    this.#alarms.push(alarm);
    return alarm;
  }
}
