import { clamp, MAX_MESSAGE_BYTES } from '@paceline/core';
import { stepsOf } from '../../input/quantities.js';
import type { FramedSpec } from '../../input/source-spec.js';
import { toBitrate } from '../../input/units.js';
import { Schedule } from '../../time/schedule.js';
import type { Alarm, VirtualClock } from '../../time/virtual-clock.js';

export interface CameraListener {
  nextIntervalMs(): number;
  /** `demandBitrate` is the most that the content needs, and 0 during a pause, which lasts for `intervalMs`. */
  onTick(nowMs: number, demandBitrate: number, intervalMs: number): void;
}

/** A camera or microphone. It keeps its own time, whatever the host's thread is doing. */
export class Camera {
  readonly #clock: VirtualClock;
  readonly #alarm: Alarm;
  #demandBitrate = Infinity;
  #isMuted = false;

  constructor({ demand, mutes = [] }: FramedSpec, clock: VirtualClock, listener: CameraListener) {
    this.#clock = clock;
    const schedule = new Schedule(clock);
    schedule.steps(stepsOf(demand), ({ bitrate }) => {
      this.#demandBitrate = toBitrate(bitrate);
    });
    schedule.periods(mutes, (isMuted) => {
      this.#isMuted = isMuted;
    });
    this.#alarm = clock.createAlarm(() => {
      const intervalMs = listener.nextIntervalMs();
      this.#alarm.set(clock.now() + intervalMs);
      listener.onTick(clock.now(), this.#isMuted ? 0 : this.#demandBitrate, intervalMs);
    });
  }

  start(): void {
    this.#alarm.set(this.#clock.now());
  }

  stop(): void {
    this.#alarm.set(Infinity);
  }
}

/** One buffer for all of a source's frames, since a session copies what it is given. */
export class FrameBytes {
  #buffer = new Uint8Array(0);

  take(bytes: number, headerBytes: number): Uint8Array {
    const length = clamp(Math.round(bytes), headerBytes, MAX_MESSAGE_BYTES);
    if (this.#buffer.length < length) this.#buffer = new Uint8Array(2 * length);
    return this.#buffer.subarray(0, length);
  }
}

export const headerOf = (frame: Uint8Array): DataView => new DataView(frame.buffer, frame.byteOffset);
