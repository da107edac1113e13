import { FRAME_MS, SAMPLE_RATE, type SoundFrame } from './message.js';
import { type DelayBounds, LEAD_MS, PlayoutTarget } from './playout-target.js';
import { type Planes, stretch } from './stretch.js';

/** Sound, and when its first sample is to be played. */
export interface Block {
  readonly atMs: number;
  readonly planes: Planes;
}

export interface PlayoutCounts {
  framesReceived: number;
  /** Received, but too late or too many to be played. */
  framesDropped: number;
  /** The length of the stream as it was played, gaps included. */
  playedMs: number;
  /** Of `playedMs`: made up or silent, because a frame was not there in time. Each gap is counted when it ends. */
  concealedMs: number;
}

/** Five seconds. */
const MAX_WAITING_FRAMES = 250;
const MAX_DECODING_FRAMES = 8;
/** What the decoder makes up has faded by then. */
const MAX_CONCEALED_FRAMES = 6;
/** More than one stretch, so that the next does not undo it. */
const OFFSET_SLACK_MS = 20;
/** Changes the speed by about an eighth. */
const FRAMES_PER_STRETCH = 4;
/** Sound that is further behind than this, as after a stall, is skipped rather than hurried. */
const MAX_EXCESS_MS = 200;
/** Sound that starts afresh needs this long to reach the device. */
const START_MS = 15;

/** A packet whose frame is empty asks the decoder to conceal a loss (RFC 6716 §3.2.1). It has only a table of contents. */
const lossAfter = ({ data }: SoundFrame): Uint8Array => Uint8Array.of((data[0] as number) & 0b1111_1100);

/**
 * Puts one stream's frames in order, and on the output's timeline. A frame is decoded and placed as soon as those before
 * it are, so sound that has arrived plays on while the page is busy. It has no clock or codec: times are the output's.
 */
export class JitterBuffer {
  /** The offset that the picture needs, if there is one. */
  pictureOffsetMs: number = -Infinity;
  readonly #target: PlayoutTarget;
  readonly #maxDelayMs: number;
  readonly #counts: PlayoutCounts;
  readonly #seenNumbers: Set<number> = new Set();
  /** In order. */
  readonly #waiting: SoundFrame[] = [];
  /** What the decoder has been given. Undefined stands for a concealment. */
  readonly #decoding: (SoundFrame | undefined)[] = [];
  #taken: SoundFrame | undefined;
  #placed: { frame: SoundFrame; endMs: number } | undefined;
  #filledUntilMs: number = -Infinity;
  #concealedFrames = 0;
  #framesSinceStretch = 0;

  constructor(bounds: DelayBounds, counts: PlayoutCounts) {
    this.#target = new PlayoutTarget(bounds);
    this.#maxDelayMs = bounds.maxDelayMs;
    this.#counts = counts;
  }

  /** Play time less timestamp, at the end of what has been placed. */
  get offsetMs(): number | undefined {
    return this.#placed && this.#placed.endMs - this.#placed.frame.timestampMs - FRAME_MS;
  }

  /** How long the fastest of recent frames would wait. */
  get delayMs(): number {
    return Math.max(0, (this.offsetMs ?? 0) - this.#target.fastestTransitMs);
  }

  /** When `take` stops waiting for a missing frame. Infinity while only a frame or the decoder can change anything. */
  get deadlineMs(): number {
    const hasWork = this.#waiting.length > 0 || (this.#taken && this.#concealedFrames < MAX_CONCEALED_FRAMES);
    return hasWork && this.#decoding.length === 0 ? this.#filledUntilMs - LEAD_MS : Infinity;
  }

  add(frame: SoundFrame, nowMs: number): void {
    if (!this.#isNew(frame.number)) return;
    this.#counts.framesReceived++;
    this.#target.onArrival(nowMs - frame.timestampMs);
    const waiting = this.#waiting;
    if (frame.number <= (this.#taken?.number ?? -Infinity) || waiting.length >= MAX_WAITING_FRAMES) {
      this.#counts.framesDropped++;
    } else waiting.splice(waiting.findLastIndex(({ number }) => number < frame.number) + 1, 0, frame);
  }

  /** The next packet to decode, if it is time for one. Give what comes of each to `place`, in order. */
  take(nowMs: number): Uint8Array | undefined {
    const [first] = this.#waiting;
    const taken = this.#taken;
    if (this.#decoding.length >= MAX_DECODING_FRAMES) return undefined;
    if (first && (!taken || first.number === taken.number + 1)) return this.#takeFirst();
    if (!taken || nowMs < this.deadlineMs) return undefined;
    const isGapFilled = first && first.timestampMs + (this.offsetMs ?? 0) < this.#filledUntilMs + FRAME_MS / 2;
    if (nowMs > this.#filledUntilMs) this.#concealedFrames = MAX_CONCEALED_FRAMES;
    if (isGapFilled || this.#concealedFrames >= MAX_CONCEALED_FRAMES) return first && this.#takeFirst();
    // The missing frame is not given up. If it was only late, it is played next, and the delay has grown to suit.
    this.#concealedFrames++;
    this.#decoding.push(undefined);
    return lossAfter(taken);
  }

  /** Undefined for sound that is to be skipped. */
  place(decoded: Planes, nowMs: number): Block | undefined {
    const frame = this.#decoding.shift();
    if (!frame) return this.#fill(this.#filledUntilMs, decoded);
    const wantedAtMs = frame.timestampMs + this.#target.offsetMs(this.pictureOffsetMs);
    const followsPause = frame.timestampMs + (this.offsetMs ?? Infinity) > this.#filledUntilMs + FRAME_MS;
    const startsAfresh = followsPause || this.#filledUntilMs < nowMs;
    const startMs = Math.max(nowMs + START_MS, Math.min(wantedAtMs, nowMs + this.#maxDelayMs));
    const atMs = Math.max(this.#filledUntilMs, startsAfresh ? startMs : -Infinity);
    const excessMs = atMs - wantedAtMs;
    const canSkip = atMs - nowMs > LEAD_MS + FRAME_MS;
    if (canSkip && (excessMs > MAX_EXCESS_MS || atMs - nowMs > this.#maxDelayMs + MAX_EXCESS_MS)) {
      this.#counts.framesDropped++;
      this.#account(frame, this.#filledUntilMs, this.#filledUntilMs);
      return undefined;
    }
    const block = this.#fill(atMs, this.#steer(decoded, excessMs));
    this.#account(frame, atMs, this.#filledUntilMs);
    return block;
  }

  #isNew(number: number): boolean {
    const seen = this.#seenNumbers;
    if (seen.has(number)) return false;
    if (seen.add(number).size > MAX_WAITING_FRAMES) seen.delete(seen.values().next().value as number);
    return true;
  }

  #takeFirst(): Uint8Array {
    const frame = this.#waiting.shift() as SoundFrame;
    this.#taken = frame;
    this.#concealedFrames = 0;
    this.#decoding.push(frame);
    return frame.data;
  }

  #steer(planes: Planes, excessMs: number): Planes {
    const isOnTarget = excessMs > -1 && excessMs <= OFFSET_SLACK_MS;
    if (++this.#framesSinceStretch < FRAMES_PER_STRETCH || isOnTarget) return planes;
    this.#framesSinceStretch = 0;
    return stretch(planes, excessMs < 0 ? 'longer' : 'shorter');
  }

  #fill(atMs: number, planes: Planes): Block {
    this.#filledUntilMs = atMs + (1000 * (planes[0]?.length ?? 0)) / SAMPLE_RATE;
    return { atMs, planes };
  }

  /** A gap in which the source itself paused, and so numbered no frames, is no concealment. */
  #account(frame: SoundFrame, atMs: number, endMs: number): void {
    const before = this.#placed ?? { frame, endMs: atMs };
    const numberedMs = FRAME_MS * (frame.number - before.frame.number);
    const hasPaused = frame.timestampMs - before.frame.timestampMs > numberedMs + FRAME_MS;
    const gapMs = Math.min(atMs - before.endMs, hasPaused ? numberedMs - FRAME_MS : Infinity);
    this.#counts.concealedMs += gapMs;
    this.#counts.playedMs += gapMs + endMs - atMs;
    this.#placed = { frame, endMs };
  }
}
