import type { SentMessage } from '@paceline/core';
import { renumber } from '../wire/message.js';
import { type Encoding, KEY_FRAME_INTERVAL_MS } from './encoding.js';
import type { KeptFrame } from './history.js';
import type { Outlet } from './outlet.js';

/** A frame above the base layer is dropped if it would wait longer than this. */
const MAX_UPPER_WAIT_MS = 100;
/** A viewer this far behind is better served by a key frame than by the frames that it has missed. */
const MAX_LAG_MS = 1000;
/** That is, unless they are as few as a publisher makes in an outage. */
const FEW_FRAMES = 12;
/** A viewer can start from a key frame until another could have been had. */
const KEY_FRAME_FRESH_MS: number = KEY_FRAME_INTERVAL_MS;
/** Two cycles of L1T3, so that it holds the reference of any frame that comes in its turn. */
const REMEMBERED_FRAMES = 8;

interface SentFrame {
  readonly number: number;
  readonly isBase: boolean;
  readonly message: SentMessage;
}

const hasFailed = ({ message: { fate } }: SentFrame): boolean => fate !== undefined && fate !== 'delivered';

/**
 * One stream to one viewer. It sends a frame only after that frame's reference, changes encoding only at a key frame,
 * and numbers what it sends so that the viewer sees a single stream.
 */
export class Feed {
  readonly streamId: number;
  /** What it is to send, from the next key frame on. */
  wanted: Encoding | undefined;
  /** What it sends. Undefined while it waits for a key frame. */
  playing: Encoding | undefined;
  droppedLayers = 0;
  readonly #outlet: Outlet;
  /** In the history of what is playing. */
  #position = 0;
  /** Since the last key frame: the newest, and any without a fate. */
  #sent: SentFrame[] = [];
  #lastSent: KeptFrame | undefined;
  #lastKey: KeptFrame | undefined;
  /** The viewer's numbers: of the last key frame, the next to be free, and how far they are from the publisher's. */
  #keyNumber = 0;
  #nextNumber = 0;
  #numberOffset = 0;
  #isKeyFrameRequested = false;

  constructor(outlet: Outlet, streamId: number) {
    this.#outlet = outlet;
    this.streamId = streamId;
  }

  /** It has sent video, and sends none now. */
  get hasStopped(): boolean {
    return this.#lastKey !== undefined && !this.playing;
  }

  /** Of the frames that wait here. */
  get queuedBytes(): number {
    const history = this.playing?.history;
    let bytes = 0;
    for (let at = this.#position; history && at < history.end; at++) bytes += history.at(at)?.message.length ?? 0;
    return bytes;
  }

  /** True if only a new key frame gets it what it wants, and it could send one now. */
  needsKeyFrame(nowMs: number): boolean {
    const { wanted } = this;
    if (!wanted || (wanted === this.playing && !this.#isKeyFrameRequested)) return false;
    return !this.#canStart(wanted, nowMs) && this.#outlet.hasRoom;
  }

  /** It is passed over while a key frame that the viewer has yet to see, or a repair, may be the answer. */
  onRequest(newestSeenNumber: number): void {
    const isUnderWay = ({ number, isBase, message }: SentFrame): boolean =>
      isBase && !message.fate && number + this.#numberOffset < newestSeenNumber;
    if (newestSeenNumber >= this.#keyNumber && !this.#sent.some(isUnderWay)) this.#isKeyFrameRequested = true;
  }

  /** Stops if the viewer can decode no more, or is too far behind. */
  check(): void {
    if (!this.playing) return;
    const { history } = this.playing;
    const position = Math.max(this.#position, history.keyPosition);
    const nextAtMs = position < history.end ? (history.at(position)?.readyAtMs ?? -Infinity) : Infinity;
    const lagMs = (history.at(history.end - 1)?.readyAtMs ?? 0) - nextAtMs;
    const isBroken = this.#sent.some((sent) => sent.isBase && hasFailed(sent)) && position > history.keyPosition;
    const isFarBehind = lagMs > MAX_LAG_MS && history.end - position > FEW_FRAMES;
    if (!this.wanted || isBroken || isFarBehind) this.playing = undefined;
  }

  /** Sends what is due, as far as the viewer's session has room. */
  pump(nowMs: number): void {
    const { wanted } = this;
    if (wanted && wanted !== this.playing && this.#canStart(wanted, nowMs) && this.#outlet.hasRoom) {
      this.playing = wanted;
      this.#position = wanted.history.keyPosition;
    }
    while (this.playing && this.#position < this.playing.history.end && this.#outlet.hasRoom) {
      const { history, layers } = this.playing;
      this.#position = Math.max(this.#position, history.keyPosition);
      const frame = history.at(this.#position++);
      if (frame && frame.rank < layers.baseRank) this.#offerUpper(frame, nowMs);
      else if (!frame || !this.#sendBase(frame)) this.playing = undefined;
    }
  }

  #canStart({ history: { key } }: Encoding, nowMs: number): boolean {
    if (!key || key === this.#lastKey || nowMs - key.readyAtMs > KEY_FRAME_FRESH_MS) return false;
    // An older one would take the picture back in time.
    return key.readyAtMs >= (this.#lastSent?.readyAtMs ?? -Infinity);
  }

  #offerUpper(frame: KeptFrame, nowMs: number): void {
    const reference = this.#findSent(frame.reference);
    const isInTime = nowMs - frame.readyAtMs + this.#outlet.queueMs <= MAX_UPPER_WAIT_MS;
    if (frame.rank >= this.droppedLayers && isInTime && reference && !hasFailed(reference)) this.#send(frame, false);
    else this.#outlet.dropFrame();
  }

  /** Layers are inferred, so its reference may have been dropped as an upper frame. Then that is sent after all. */
  #sendBase(frame: KeptFrame): boolean {
    if (frame.reference === undefined) {
      this.#restartAt(frame);
    } else {
      const reference = this.#findSent(frame.reference);
      const dropped = frame.reference > (this.#sent[0]?.number ?? 0) && this.playing?.history.find(frame.reference);
      if (reference ? hasFailed(reference) : !dropped || !this.#sendBase(dropped)) return false;
    }
    this.#send(frame, true);
    return true;
  }

  #restartAt(key: KeptFrame): void {
    this.#lastKey = key;
    this.#sent = [];
    this.#keyNumber = this.#nextNumber;
    this.#numberOffset = this.#nextNumber - key.number;
    this.#isKeyFrameRequested = false;
  }

  #send(frame: KeptFrame, isBase: boolean): void {
    const number = frame.number + this.#numberOffset;
    this.#nextNumber = Math.max(this.#nextNumber, number + 1);
    this.#lastSent = frame;
    renumber(frame.view, this.streamId, number);
    this.#sent.push({ number: frame.number, isBase, message: this.#outlet.sendFrame(frame, isBase) });
    while (this.#sent.length > REMEMBERED_FRAMES && this.#sent[0]?.message.fate) this.#sent.shift();
  }

  #findSent(number: number | undefined): SentFrame | undefined {
    return this.#sent.findLast((sent) => sent.number === number);
  }
}
