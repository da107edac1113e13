import type { ControllerFactory } from '@paceline/core';
import type { SessionFlowSpec } from '../input/flow-schema.js';
import type { LinkSpec } from '../input/link-schema.js';
import type { FlowSeries } from '../result.js';
import { simulate } from '../simulate.js';
import { type Observer, watch } from './watch.js';

export const LINK_BITRATE = 2e6;

/** One run. It differs from a greedy flow on a clean link only as it says. */
export interface Trial {
  /** Follows "on" or "in" in a sentence. */
  readonly name: string;
  readonly seconds: number;
  readonly link?: LinkSpec;
  readonly flow?: Partial<SessionFlowSpec>;
  /** Another controller runs the flow until this second. */
  readonly takesOverAt?: number;
  readonly observe?: Observer;
}

/** The mean of one series between two seconds of a run. */
export type Recording = (series: Exclude<keyof FlowSeries, 'figures'>, from: number, to: number) => number;

/** The controller threw, or put out something that it may not. */
export class Fault extends Error {}

/** Runs one controller through trials, with its receiver half in one place. */
export class Bench {
  readonly #factory: ControllerFactory;
  readonly #seed: number;
  readonly #peerHasHalf: boolean;

  constructor(factory: ControllerFactory, seed: number, peerHasHalf: boolean) {
    this.#factory = factory;
    this.#seed = seed;
    this.#peerHasHalf = peerHasHalf;
  }

  run({ name, seconds, link, flow, takesOverAt, observe = (): void => {} }: Trial): Recording {
    let fault: string | undefined;
    let series: FlowSeries | undefined;
    const controller = watch(this.#factory, observe, (found) => {
      fault ??= found;
    });
    const start =
      takesOverAt === undefined
        ? { controller }
        : { controller: 'reno', swaps: [{ at: `${takesOverAt}s`, controller }] };
    try {
      series = simulate({
        duration: `${seconds}s`,
        seed: this.#seed,
        series: '1s',
        link: {
          bitrate: `${LINK_BITRATE}bps`,
          delay: '25ms',
          queue: { time: '100ms' },
          clock: { offset: '-5h' },
          ...link,
        },
        // The cap keeps the run of a controller that floods short, and is too high to hide the flood.
        flows: [{ ...start, maxBitrate: `${10 * LINK_BITRATE}bps`, receiverHalf: this.#peerHasHalf, ...flow }],
      }).flows[0]?.series;
    } catch (error) {
      fault ??= (error as Error).message;
    }
    if (fault !== undefined) throw new Fault(`${name}, ${fault}`);
    return (key, from, to): number =>
      (series as FlowSeries)[key].slice(from, to).reduce<number>((sum, value) => sum + (value ?? 0), 0) / (to - from);
  }
}
