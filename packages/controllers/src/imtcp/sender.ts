import type { ControllerContext, Feedback, PathState, Probe } from '@paceline/core';
import { AckClock, MIN_WINDOW_PACKETS } from '../shared/ack-clock.js';
import { InlineMeasurement } from './measurement.js';
import type { Slots } from './slots.js';
import { ImtcpWindow, type WindowSettings } from './window.js';

/** One session's controller: the window, and the measurement that bounds its growth. */
export class ImtcpSender extends AckClock {
  probe: Probe | undefined;
  readonly #slots: Slots;
  readonly #measurement: InlineMeasurement;
  readonly #path: PathState;
  readonly #exceedRequired: boolean;

  constructor(context: ControllerContext, slots: Slots, settings: WindowSettings) {
    const measurement = new InlineMeasurement();
    super(context, new ImtcpWindow(slots, measurement, settings, context.path.nextSequence));
    this.#slots = slots;
    this.#measurement = measurement;
    this.#path = context.path;
    this.#exceedRequired = settings.exceedRequired;
  }

  override get targetBitrate(): number {
    return this.#exceedRequired ? super.targetBitrate : Math.min(super.targetBitrate, this.#requiredWireBitrate);
  }

  override onFeedback(feedback: Feedback, path: PathState): void {
    super.onFeedback(feedback, path);
    // On a short path even the least window carries more than is required.
    const leastBitrate = (8000 * MIN_WINDOW_PACKETS * path.maxPacketBytes) / path.smoothedRttMs;
    if (!this.#exceedRequired && leastBitrate > this.#requiredWireBitrate) {
      this.pacingBitrate = Math.max(this.#requiredWireBitrate, path.minBitrate);
      return;
    }
    this.#measurement.onFeedback(feedback, path, this.windowBytes);
    this.probe = this.#measurement.probe;
  }

  get #requiredWireBitrate(): number {
    return (this.#slots.requiredBitrate * this.#path.overheadFactor) / this.#slots.members;
  }
}
