import type { CongestionController, ControllerFactory, PathState } from '@paceline/core';
import { quote } from '../input/error.js';

/** Far above any rate on the kit's links: a target that gets here is growing without evidence. */
const RUNAWAY_BITRATE = 10e9;
const MOST_TIMERS_AT_ONE_TIME = 100;

export type Observer = (controller: CongestionController, path: PathState) => void;

const isWithin = (value: unknown, min: number, max: number): boolean =>
  typeof value === 'number' && value >= min && value <= max;

/** Stricter than the session, which also checks probes and a receiver half's reports. */
function findFault(controller: CongestionController): string | undefined {
  const { windowBytes, pacingBitrate, targetBitrate, feedbackIntervalMs = 0, timerAtMs = 0 } = controller;
  const fault = (name: string, value: unknown, expected: string): string =>
    `${name} is ${quote(value)}, and must be ${expected}`;
  if (!isWithin(windowBytes, 0, Infinity)) return fault('windowBytes', windowBytes, 'from 0 to Infinity');
  if (!isWithin(pacingBitrate, 0, Infinity)) return fault('pacingBitrate', pacingBitrate, 'from 0 to Infinity');
  if (Math.min(windowBytes, pacingBitrate) === Infinity) {
    return 'windowBytes and pacingBitrate are both Infinity, so nothing limits the flow';
  }
  if (!isWithin(targetBitrate, 0, RUNAWAY_BITRATE)) {
    return fault('targetBitrate', targetBitrate, 'from 0 to 10 Gbit/s on a link this slow');
  }
  if (!isWithin(feedbackIntervalMs, 0, Number.MAX_VALUE)) {
    return fault('feedbackIntervalMs', feedbackIntervalMs, 'finite, and 0 or more');
  }
  if (!isWithin(timerAtMs, -Infinity, Infinity)) return fault('timerAtMs', timerAtMs, 'a time, or undefined');
  const [name, value] = Object.entries(controller.figures?.() ?? {}).find(([, own]) => !Number.isFinite(own)) ?? [];
  return name === undefined ? undefined : fault(`figures().${name}`, value, 'finite');
}

/**
 * The same controller, with its outputs checked after every call, before the session reads them. `onFault` hears
 * of the first thing that it does wrong, and the session then gets an exception.
 */
export function watch(
  factory: ControllerFactory,
  observe: Observer,
  onFault: (fault: string) => void,
): ControllerFactory {
  return {
    name: factory.name,
    ...(factory.receiver && { receiver: factory.receiver }),
    create(context): CongestionController {
      const { path } = context;
      let inner: CongestionController;
      let lastTimerMs = -Infinity;
      let timersAtOneTime = 0;

      const fail = (fault: string): never => {
        onFault(`at ${(path.nowMs / 1000).toFixed(3)} s, ${fault}`);
        throw new Error(fault);
      };
      const call = (hook: string, act: () => void): void => {
        let fault: string | undefined;
        try {
          act();
          fault = findFault(inner);
        } catch (error) {
          fail(`${hook} threw ${error}`);
        }
        if (fault) fail(`after ${hook}, ${fault}`);
        observe(inner, path);
      };

      call('create', () => {
        inner = factory.create(context);
      });
      return {
        get windowBytes(): number {
          return inner.windowBytes;
        },
        get pacingBitrate(): number {
          return inner.pacingBitrate;
        },
        get targetBitrate(): number {
          return inner.targetBitrate;
        },
        get feedbackIntervalMs(): number | undefined {
          return inner.feedbackIntervalMs;
        },
        get timerAtMs(): number | undefined {
          return inner.timerAtMs;
        },
        get probe(): CongestionController['probe'] {
          return inner.probe;
        },
        onFeedback: (feedback): void => call('onFeedback', () => inner.onFeedback(feedback, path)),
        onPacketSent: (packet): void => call('onPacketSent', () => inner.onPacketSent?.(packet, path)),
        onReport: (values): void => call('onReport', () => inner.onReport?.(values, path)),
        onTimer(): void {
          call('onTimer', () => inner.onTimer?.(path));
          timersAtOneTime = inner.timerAtMs === lastTimerMs ? timersAtOneTime + 1 : 0;
          lastTimerMs = inner.timerAtMs ?? -Infinity;
          if (timersAtOneTime > MOST_TIMERS_AT_ONE_TIME) fail('onTimer does not move timerAtMs on, or clear it');
        },
      };
    },
  };
}
