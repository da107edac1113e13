import type { Clock } from '@paceline/core';
import type { DirectionSpec, LinkConditions, LinkSpec, TraceSpec } from '../input/link-spec.js';
import type { Trace } from '../input/trace.js';
import { toBitrate } from '../input/units.js';
import type { Random } from '../random.js';
import { Schedule } from '../time/schedule.js';
import { type Capacity, ConstantCapacity, traceCapacity } from './capacity.js';
import { Link } from './link.js';

/** The way back of a traced link, unless it says otherwise: a trace records one direction only. */
const TRACE_RETURN_BITRATE = 1e9;

type Direction = 'forward' | 'reverse';

/** The conditions that one direction was given so far, with the capacity that they name. */
interface Settings {
  conditions: LinkConditions;
  capacity?: Capacity;
}

/** One hop's two links. The way back follows the way out in bitrate, delay, queue and interruptions, until it has its own. */
export class Duplex {
  readonly forward: Link;
  readonly reverse: Link;
  readonly #clock: Clock;
  #schedule: Schedule | undefined;

  constructor(clock: Clock, stream: (name: string) => Random) {
    this.#clock = clock;
    this.forward = new Link(clock, (name) => stream(`forward/${name}`));
    this.reverse = new Link(clock, (name) => stream(`reverse/${name}`));
  }

  /** Starts on a new spec, whose times count from now. */
  start(spec: LinkSpec, traces: ReadonlyMap<TraceSpec, Trace>): void {
    this.#schedule?.cancel();
    const schedule = new Schedule(this.#clock);
    this.#schedule = schedule;
    const specs: Record<Direction, DirectionSpec> = { forward: spec, reverse: spec.reverse ?? {} };
    const forward = this.#merge({ conditions: {} }, specs.forward, traces);
    const reverse = this.#merge({ conditions: {} }, specs.reverse, traces);
    this.#apply(forward, reverse);

    for (const direction of ['forward', 'reverse'] as const) {
      const link = this[direction];
      const { changes = [], outages = spec.outages, handovers = spec.handovers } = specs[direction];
      link.interrupt('outage', false);
      link.interrupt('handover', false);
      schedule.periods(outages ?? [], (active) => link.interrupt('outage', active));
      schedule.periods(handovers ?? [], (active) => link.interrupt('handover', active));
      schedule.steps(changes, (change) => {
        this.#merge(direction === 'forward' ? forward : reverse, change, traces);
        this.#apply(forward, reverse);
      });
    }
  }

  close(): void {
    this.#schedule?.cancel();
    this.forward.close();
    this.reverse.close();
  }

  #merge(settings: Settings, change: LinkConditions, traces: ReadonlyMap<TraceSpec, Trace>): Settings {
    const given = Object.entries(change).filter(([, value]) => value !== undefined);
    settings.conditions = { ...settings.conditions, ...Object.fromEntries(given) };
    if (change.bitrate !== undefined) settings.capacity = new ConstantCapacity(toBitrate(change.bitrate));
    if (change.trace !== undefined)
      settings.capacity = traceCapacity(traces.get(change.trace) as Trace, this.#clock.now());
    return settings;
  }

  #apply(forward: Settings, reverse: Settings): void {
    const capacity = forward.capacity as Capacity;
    this.forward.configure(forward.conditions, capacity, capacity);
    const { delay, queue } = forward.conditions;
    const mirrored = capacity instanceof ConstantCapacity ? capacity : new ConstantCapacity(TRACE_RETURN_BITRATE);
    const delayTrace = reverse.conditions.trace === undefined ? capacity : (reverse.capacity as Capacity);
    this.reverse.configure({ delay, queue, ...reverse.conditions }, reverse.capacity ?? mirrored, delayTrace);
  }
}
