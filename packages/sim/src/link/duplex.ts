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
  /** The one that gives the capacity. */
  trace?: Trace;
}

/** A recorded call's link has the queue that the call met, unless the conditions give one. */
function withRecordedQueue(conditions: LinkConditions, trace: Trace | undefined): LinkConditions {
  const call = trace && 'call' in trace ? trace.call : undefined;
  return call ? { queue: { bytes: call.queueBytes }, ...conditions } : conditions;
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
    if (change.bitrate !== undefined) {
      settings.trace = undefined;
      settings.capacity = new ConstantCapacity(toBitrate(change.bitrate));
    } else if (change.trace !== undefined) {
      settings.trace = traces.get(change.trace) as Trace;
      settings.capacity = traceCapacity(settings.trace, this.#clock.now());
    }
    return settings;
  }

  #apply(forward: Settings, reverse: Settings): void {
    const capacity = forward.capacity as Capacity;
    this.forward.configure(withRecordedQueue(forward.conditions, forward.trace), capacity, capacity);
    const { delay, queue } = forward.conditions;
    const isTwoWay = !forward.trace || ('isTwoWay' in forward.trace && forward.trace.isTwoWay);
    const mirrored = isTwoWay ? capacity : new ConstantCapacity(TRACE_RETURN_BITRATE);
    const delayTrace = reverse.conditions.trace === undefined ? capacity : (reverse.capacity as Capacity);
    const conditions = { delay, queue, ...withRecordedQueue(reverse.conditions, reverse.trace) };
    this.reverse.configure(conditions, reverse.capacity ?? mirrored, delayTrace);
  }
}
