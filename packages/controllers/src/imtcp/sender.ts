import type { ControllerContext, Feedback, PathState, Probe } from '@paceline/core';
import { AckClock, MIN_WINDOW_PACKETS } from '../shared/ack-clock.js';
import { SourceTarget } from '../shared/source-target.js';
import { InlineMeasurement } from './measurement.js';
import type { Slots } from './slots.js';
import { ImtcpWindow, type WindowSettings } from './window.js';

/** Over the window's rate (RFC 9002 §7.7). In slow start it must let the window double. */
const PACING_GAIN = 1.25;
const SLOW_START_PACING_GAIN = 2;
/** A source is not pushed to fill the whole bottleneck: its frames would only queue. */
const MAX_CAPACITY_SHARE = 0.85;
/** While no more than this waits at the sender, the source is taken to the required rate at once. */
const SHORT_BACKLOG_MS = 50;

/** One session's controller: the window, the measurement that bounds its growth, and the source's target. */
export class ImtcpSender extends AckClock {
  probe: Probe | undefined;
  readonly #window: ImtcpWindow;
  readonly #slots: Slots;
  readonly #measurement: InlineMeasurement;
  /** A source that followed the window down would never send enough to push it back up, so this one aims higher. */
  readonly #requiredTarget: SourceTarget;
  readonly #path: PathState;
  readonly #exceedRequired: boolean;

  constructor(context: ControllerContext, slots: Slots, settings: WindowSettings) {
    const measurement = new InlineMeasurement();
    const window = new ImtcpWindow(slots, measurement, settings, context.path.nextSequence);
    super(context, window);
    this.#window = window;
    this.#slots = slots;
    this.#measurement = measurement;
    this.#requiredTarget = new SourceTarget(context.startBitrate, context.path.nowMs);
    this.#path = context.path;
    this.#exceedRequired = settings.exceedRequired;
  }

  override get targetBitrate(): number {
    const required = Math.min(this.#requiredTarget.bitrate, this.#requiredWireBitrate);
    return this.#exceedRequired ? Math.max(super.targetBitrate, required) : required;
  }

  override onFeedback(feedback: Feedback, path: PathState): void {
    super.onFeedback(feedback, path);
    if (this.#window.windowBytes === 0) return;
    const required = this.#requiredWireBitrate;
    const aim = Math.min(required, MAX_CAPACITY_SHARE * (this.#measurement.capacityBitrate ?? Infinity));
    this.#requiredTarget.onFeedback(feedback, path, aim, 8000 * path.queuedBytes < aim * SHORT_BACKLOG_MS);

    const bitrateOf = (bytes: number): number => (8000 * bytes) / path.smoothedRttMs;
    // On a short path even the least window carries more than is required.
    if (!this.#exceedRequired && bitrateOf(MIN_WINDOW_PACKETS * path.maxPacketBytes) > required) {
      this.pacingBitrate = Math.max(required, path.minBitrate);
      return;
    }
    // Unpaced, a large k or a frame is a burst into a full queue, and probes meet only the flow's own packets.
    const gain = this.#window.slowStarting ? SLOW_START_PACING_GAIN : PACING_GAIN;
    this.pacingBitrate = gain * bitrateOf(this.windowBytes);
    this.#measurement.onFeedback(feedback, path, this.windowBytes);
    this.probe = this.#measurement.probe;
  }

  override onTimer(path: PathState): void {
    super.onTimer(path);
    this.#requiredTarget.limitTo(this.#requiredTarget.bitrate / 2);
  }

  get #requiredWireBitrate(): number {
    return (this.#slots.requiredBitrate * this.#path.overheadFactor) / this.#slots.members;
  }
}
