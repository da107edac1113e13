import { checkInteger, checkRange, checkThat } from '../checks.js';
import type {
  CapacityBounds,
  CongestionController,
  ControllerContext,
  ControllerFactory,
  Feedback,
  PathState,
  Probe,
  SentPacket,
} from '../controller.js';
import { blame, type SessionError } from '../errors.js';

const MAX_FEEDBACK_INTERVAL_MS = 5000;
export const MAX_PROBE_PACKETS = 1000;
/** The wait for a controller that asks again for a time that has passed. */
const RETRY_TIMER_MS = 1;

/** Runs a controller, which may be anyone's code, and keeps a checked copy of its outputs. */
export class ControllerHost {
  readonly name: string;
  windowBytes = 0;
  pacingBitrate = 0;
  targetBitrate = 0;
  feedbackIntervalMs = 0;
  timerAtMs: number = Infinity;
  /** Asked for and not yet begun. */
  nextProbe: Probe | undefined;
  readonly #controller: CongestionController;
  readonly #path: PathState;
  #lastProbe: Probe | undefined;

  constructor(factory: ControllerFactory, context: ControllerContext) {
    this.name = factory.name;
    this.#path = context.path;
    try {
      this.#controller = factory.create(context);
      checkThat(
        'onFeedback',
        this.#controller?.onFeedback,
        typeof this.#controller?.onFeedback === 'function',
        'a function',
      );
      this.#readOutputs();
    } catch (error) {
      throw this.#blame(error);
    }
  }

  get takesCapacity(): boolean {
    return !!this.#controller.onCapacity;
  }

  onCapacity(bounds: CapacityBounds): void {
    this.#call(this.#controller.onCapacity, bounds);
  }

  onPacketSent(packet: SentPacket): void {
    if (this.#controller.onPacketSent) this.#call(this.#controller.onPacketSent, packet);
  }

  onFeedback(feedback: Feedback): void {
    this.#call(this.#controller.onFeedback, feedback);
  }

  onReport(values: readonly number[]): void {
    this.#call(this.#controller.onReport, values);
  }

  poll(): void {
    const { nowMs } = this.#path;
    if (nowMs < this.timerAtMs) return;
    this.#call(this.#controller.onTimer, this.#path);
    if (this.timerAtMs <= nowMs) this.timerAtMs = nowMs + RETRY_TIMER_MS;
  }

  figures(): Record<string, number> {
    try {
      return { ...this.#controller.figures?.() };
    } catch (error) {
      throw this.#blame(error);
    }
  }

  #call<Input>(hook: ((input: Input, path: PathState) => void) | undefined, input: Input): void {
    try {
      hook?.call(this.#controller, input, this.#path);
      this.#readOutputs();
    } catch (error) {
      throw this.#blame(error);
    }
  }

  #readOutputs(): void {
    const { windowBytes, pacingBitrate, targetBitrate, feedbackIntervalMs, timerAtMs, probe } = this.#controller;
    this.windowBytes = checkRange('windowBytes', windowBytes, 0, Infinity);
    this.pacingBitrate = checkRange('pacingBitrate', pacingBitrate, 0, Infinity);
    this.targetBitrate = checkRange('targetBitrate', targetBitrate, 0, Infinity);
    this.timerAtMs = checkRange('timerAtMs', timerAtMs ?? Infinity, -Infinity, Infinity);
    this.feedbackIntervalMs = Math.min(
      checkRange('feedbackIntervalMs', feedbackIntervalMs ?? 0, 0, Infinity),
      MAX_FEEDBACK_INTERVAL_MS,
    );
    if (probe === this.#lastProbe) return;
    this.nextProbe = this.#lastProbe = probe;
    if (!probe) return;
    checkRange('probe.bitrate', probe.bitrate, 1, Infinity);
    checkInteger('probe.packets', probe.packets, 1, MAX_PROBE_PACKETS);
    checkInteger('probe.packetBytes', probe.packetBytes ?? 0, 0, Infinity);
  }

  #blame(error: unknown): SessionError {
    return blame('controller', `controller "${this.name}"`, error);
  }
}
