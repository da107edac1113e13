import type { RateLimit } from '../api.js';
import type { Probe } from '../controller.js';
import type { ControllerHost } from './controller-host.js';
import { Pacer } from './pacer.js';
import type { Path } from './path.js';
import { TimerLateness } from './timer-lateness.js';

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
  /** What refused it. */
  limit: RateLimit = 'source';
  readonly #lateness: TimerLateness = new TimerLateness();
  readonly #pacer: Pacer = new Pacer();
  readonly #limiter: Pacer = new Pacer();
  readonly #path: Path;
  #probePacketsLeft = 0;

  constructor(path: Path) {
    this.#path = path;
  }

  get isAtMaxBitrate(): boolean {
    return !this.#limiter.isReady;
  }

  /** A starved flow gets a trickle, which is how it learns that data passes again. Padding takes none of the window. */
  isOpen(host: ControllerHost, isStarved: boolean, paddingInFlightBytes: number): boolean {
    const path = this.#path;
    if (host.nextProbe) this.probe = undefined;
    const isPacing = this.limit === 'pacing';
    if (isPacing) this.#lateness.onWoken(path.nowMs - this.opensAtMs, path.nowMs);
    const creditMs = isPacing ? this.#lateness.catchUpMs : this.#lateness.headStartMs;
    this.#pacer.advance(path.nowMs, this.probe?.bitrate ?? host.pacingBitrate, creditMs);
    const limitBitrate = isStarved ? Math.min(TRICKLE_BITRATE, path.maxBitrate) : path.maxBitrate * MAX_BITRATE_MARGIN;
    this.#limiter.advance(path.nowMs, limitBitrate, MAX_BITRATE_BURST_MS);
    if (!this.probe && path.bytesInFlight - paddingInFlightBytes >= host.windowBytes) {
      this.pause('window');
      return false;
    }
    if (!this.#pacer.isReady || !this.#limiter.isReady) {
      this.limit = this.#pacer.isReady ? 'maxBitrate' : 'pacing';
      this.opensAtMs = (this.#pacer.isReady ? this.#limiter : this.#pacer).readyAtMs;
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
    this.#lateness.onSent();
    this.#pacer.charge(bytes);
    this.#limiter.charge(bytes);
    if (this.probe && --this.#probePacketsLeft === 0) this.probe = undefined;
  }

  /** Something other than time holds the flow back, and next to no credit builds up meanwhile. */
  pause(limit: RateLimit): void {
    this.limit = limit;
    this.probe = undefined;
    this.opensAtMs = Infinity;
  }
}
