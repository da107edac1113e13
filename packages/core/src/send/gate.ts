import { clamp } from '../checks.js';
import type { Probe } from '../controller.js';
import type { ControllerHost } from './controller-host.js';
import { Pacer } from './pacer.js';
import type { Path } from './path.js';

/** A timer up to this late is made up for, which holds the rate on 4 ms timers. A later one causes no larger burst. */
const TIMER_SLACK_MS = 5;
/** For each packet. */
const LATENESS_FADE = 0.995;
/** `maxBitrate` bounds the long run: an encoder set to it needs room for its noise and its key frames. */
const MAX_BITRATE_BURST_MS = 250;
const MAX_BITRATE_MARGIN = 1.02;
/** About five packets a second. */
const TRICKLE_BITRATE = 50_000;

/** Says when the next packet may leave: by the window, the pacing rate or a probe's, and `maxBitrate`. */
export class Gate {
  /** The probe that is under way. */
  probe: Probe | undefined;
  /** When the packet that was last refused may go. Infinity if time alone will not do it. */
  opensAtMs: number = Infinity;
  readonly #pacer: Pacer = new Pacer();
  readonly #limiter: Pacer = new Pacer();
  readonly #path: Path;
  #probePacketsLeft = 0;
  /** The pacer is what holds the flow back, so lateness is the timer's and not the source's. */
  #isPacing = false;
  /**
   * How late the timers have been. They would bunch that much of a frame anyway, so it leaves early and not late,
   * which spares a busy process a wake-up. It fades, so that the timers are tried again.
   */
  #lateMs = 0;

  constructor(path: Path) {
    this.#path = path;
  }

  get isAtMaxBitrate(): boolean {
    return !this.#limiter.isReady;
  }

  /** A starved flow gets a trickle, which is how it learns that data passes again. */
  isOpen(host: ControllerHost, isStarved: boolean): boolean {
    const path = this.#path;
    if (host.nextProbe) this.probe = undefined;
    if (this.#isPacing) this.#lateMs = clamp(path.nowMs - this.opensAtMs, this.#lateMs, TIMER_SLACK_MS);
    const creditMs = this.#isPacing ? TIMER_SLACK_MS : this.#lateMs;
    this.#pacer.advance(path.nowMs, this.probe?.bitrate ?? host.pacingBitrate, creditMs);
    const limitBitrate = isStarved ? Math.min(TRICKLE_BITRATE, path.maxBitrate) : path.maxBitrate * MAX_BITRATE_MARGIN;
    this.#limiter.advance(path.nowMs, limitBitrate, MAX_BITRATE_BURST_MS);
    if (!this.probe && path.bytesInFlight >= host.windowBytes) {
      this.pause();
      return false;
    }
    if (!this.#pacer.isReady || !this.#limiter.isReady) {
      this.#isPacing = !this.#pacer.isReady;
      this.opensAtMs = (this.#isPacing ? this.#pacer : this.#limiter).readyAtMs;
      return false;
    }
    if (host.nextProbe) {
      this.probe = host.nextProbe;
      this.#probePacketsLeft = this.probe.packets;
      host.nextProbe = undefined;
      this.#pacer.advance(path.nowMs, this.probe.bitrate, 0);
    }
    return true;
  }

  onSent(bytes: number): void {
    this.#lateMs *= LATENESS_FADE;
    this.#pacer.charge(bytes);
    this.#limiter.charge(bytes);
    if (this.probe && --this.#probePacketsLeft === 0) this.probe = undefined;
  }

  /** Something other than time holds the flow back, and next to no credit builds up meanwhile. */
  pause(): void {
    this.#isPacing = false;
    this.probe = undefined;
    this.opensAtMs = Infinity;
  }
}
