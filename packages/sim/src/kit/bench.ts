import { type ControllerFactory, mean } from '@paceline/core';
import type { FlowSpec, SessionFlowSpec } from '../input/flow-spec.js';
import type { LinkSpec } from '../input/link-spec.js';
import type { FlowResult, FlowSeries } from '../result.js';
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
  /** A second flow on the link. */
  readonly rival?: FlowSpec;
  /** Another controller runs the flow until this second. */
  readonly takesOverAt?: number;
  readonly observe?: Observer;
}

type SeriesName = 'sendBitrate' | 'throughputBitrate' | 'targetBitrate';

/** The mean of one series between two seconds of a run: the controller's flow's, or the rival's. */
export type Recording = (series: SeriesName, from: number, to: number, whose?: 'rival') => number;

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

  run({ name, seconds, link, flow, rival, takesOverAt, observe = (): void => {} }: Trial): Recording {
    let fault: string | undefined;
    let flows: FlowResult[] = [];
    const controller = watch(this.#factory, observe, (found) => {
      fault ??= found;
    });
    const start =
      takesOverAt === undefined
        ? { controller }
        : { controller: 'reno', swaps: [{ at: `${takesOverAt}s`, controller }] };
    try {
      flows = simulate({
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
        flows: [
          { ...start, maxBitrate: `${10 * LINK_BITRATE}bps`, receiverHalf: this.#peerHasHalf, ...flow },
          ...(rival ? [rival] : []),
        ],
      }).flows;
    } catch (error) {
      fault ??= (error as Error).message;
    }
    if (fault !== undefined) throw new Fault(`${name}, ${fault}`);
    return (key, from, to, whose): number => {
      const series = flows[whose ? 1 : 0]?.series as FlowSeries;
      return mean(series[key].slice(from, to).map((value) => value ?? 0));
    };
  }
}
