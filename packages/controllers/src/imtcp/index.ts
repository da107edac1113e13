import { type ControllerFactory, checkChoice, checkKeys, checkRange } from '@paceline/core';
import { checkSlowStart, SLOW_START_KEYS, type SlowStartOptions } from '../shared/slow-start.js';
import { ImtcpSender } from './sender.js';
import { Slots } from './slots.js';

export interface ImtcpOptions extends SlowStartOptions {
  /** Payload bits per second to deliver in every evaluation slot. Unless given, nothing is, and it acts as Reno. */
  readonly requiredBitrate?: number;
  /** The time over which that rate is to be met. 32 RTTs unless given. */
  readonly evaluationSlotMs?: number;
  /** True, the default, also takes what Reno would (k_min = 1). False takes no more than is required. */
  readonly exceedRequired?: boolean;
}

export interface ImtcpFactory extends ControllerFactory {
  /** May be set at any time, and holds at once for every session that uses this factory. */
  requiredBitrate: number;
}

const MAX_REQUIRED_BITRATE = 1e11;

/**
 * Reno that grows its window as fast as it must to deliver a required rate (Yamanegi, "TCP Congestion Control
 * Mechanisms for Achieving Predictable Throughput"). Each session that uses the factory requires the whole rate.
 *
 * **It takes more than a fair share by design**: when its share is under the required rate, it takes the rest from
 * other flows. Use it only on a network where you have the right to.
 */
export function imtcp(options: ImtcpOptions = {}): ImtcpFactory {
  return createFactory('imtcp', options, false);
}

/**
 * As `imtcp`, but the sessions that use the factory meet one required rate between them (2.3). They should share a
 * bottleneck, and must share a clock. **It takes more than a fair share by design.**
 */
export function imtcpGroup(options: ImtcpOptions = {}): ImtcpFactory {
  return createFactory('imtcpGroup', options, true);
}

function createFactory(name: string, options: ImtcpOptions, isGroup: boolean): ImtcpFactory {
  checkKeys(name, options, ['requiredBitrate', 'evaluationSlotMs', 'exceedRequired', ...SLOW_START_KEYS]);
  const { evaluationSlotMs, exceedRequired = true } = options;
  if (evaluationSlotMs !== undefined) checkRange('evaluationSlotMs', evaluationSlotMs, 10, 600_000);
  checkChoice('exceedRequired', exceedRequired, [true, false]);
  const settings = { ...checkSlowStart(options), exceedRequired };
  // A flow that may not exceed a rate of nothing could never send.
  const checkRequired = (bitrate: unknown): number =>
    checkRange('requiredBitrate', bitrate, exceedRequired ? 0 : 1000, MAX_REQUIRED_BITRATE);

  let requiredBitrate =
    exceedRequired && options.requiredBitrate === undefined ? 0 : checkRequired(options.requiredBitrate);
  let slots: Slots | undefined;
  const factory: ImtcpFactory = {
    name,
    unfair: 'when its share is under the required rate, it takes the rest from other flows',
    get requiredBitrate(): number {
      return requiredBitrate;
    },
    set requiredBitrate(bitrate: number) {
      requiredBitrate = checkRequired(bitrate);
    },
    create: (context): ImtcpSender => {
      // A group's factory that is used in one simulation after another starts each afresh.
      if (!slots || !isGroup || slots.hasOutlived(context.path.nowMs)) slots = new Slots(factory, evaluationSlotMs);
      return new ImtcpSender(context, slots, settings);
    },
  };
  return factory;
}
