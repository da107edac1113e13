import type { Channel } from '@paceline/core';
import { DEMANDS, UpdateReceiver, UpdateSender } from '../simulcast/updates.js';
import { SourceClock } from '../source-clock.js';
import { type Frame, writeMessage } from '../wire/message.js';
import { type Demand, type Offer, type Sequenced, type Terms, watchedBit } from '../wire/rates.js';
import { Encoding, KEY_FRAME_INTERVAL_MS } from './encoding.js';

/** For this long after a new sender takes over, what comes from the one before is a straggler. */
const CHANGEOVER_MS = 1000;

/** The publisher's side of a broadcast: the encodings that it has, and what the relay asks of it. */
export class Source {
  /** The smallest first and the main one last. Empty until the first frame. */
  encodings: readonly Encoding[] = [];
  /** The relay reads the publisher's clock as a receiver would, so that it can answer its viewers itself. */
  clock: SourceClock = new SourceClock();
  keyFrameRequests = 0;
  readonly #channel: Channel;
  readonly #offers: UpdateReceiver<Offer> = new UpdateReceiver();
  readonly #demands: UpdateSender<Demand>;
  #former: { encodings: readonly Encoding[]; untilMs: number } = { encodings: [], untilMs: -Infinity };

  constructor(channel: Channel) {
    this.#channel = channel;
    this.#demands = new UpdateSender(channel, DEMANDS);
  }

  /** It is another object when another sender has taken over. */
  get main(): Encoding | undefined {
    return this.encodings.at(-1);
  }

  /** Undefined for a publisher that takes no demands, such as a sender of the first release. */
  offer(nowMs: number): Offer | undefined {
    const offer = this.#offers.current(nowMs);
    return offer?.encodings.at(-1)?.streamId === this.main?.streamId ? offer : undefined;
  }

  onFrame(frame: Frame, bytes: Uint8Array, nowMs: number): void {
    if (this.#isStraggler(frame.streamId, nowMs)) return;
    (this.#find(frame.streamId) ?? this.#changeSender(frame.streamId, nowMs)).onFrame(frame, bytes, nowMs);
    this.clock.askIfDue(this.#channel, nowMs);
  }

  onOffer(offer: Sequenced<Offer>, nowMs: number): void {
    const mainId = offer.encodings.at(-1)?.streamId as number;
    if (this.#isStraggler(mainId, nowMs) || !this.#offers.accept(offer, nowMs)) return;
    if (mainId !== this.main?.streamId) this.#changeSender(mainId, nowMs);
    this.encodings = offer.encodings.map(({ streamId, bitrate }) => {
      const encoding = this.#find(streamId) ?? new Encoding(streamId);
      encoding.offeredBitrate = bitrate;
      return encoding;
    });
  }

  /** Asks for the encodings that have viewers, and for their key frames. */
  ask(terms: Terms, nowMs: number): void {
    if (!this.main) return;
    const watched = this.encodings.reduce(
      (bits, { viewerCount }, index, { length }) => (viewerCount > 0 ? bits | watchedBit(index, length) : bits),
      0,
    );
    this.#demands.update({ ...terms, streamId: this.main.streamId, watched }, nowMs);
    for (const encoding of this.encodings) {
      if (!encoding.takeKeyFrameRequest(nowMs)) continue;
      this.keyFrameRequests++;
      const request = { type: 'request', streamId: encoding.streamId, number: encoding.history.newestNumber } as const;
      this.#channel.send(writeMessage(request), { maxAgeMs: KEY_FRAME_INTERVAL_MS });
    }
  }

  #find(streamId: number): Encoding | undefined {
    return this.encodings.find((encoding) => encoding.streamId === streamId);
  }

  #isStraggler(streamId: number, nowMs: number): boolean {
    const { encodings, untilMs } = this.#former;
    return nowMs < untilMs && !this.#find(streamId) && encodings.some((encoding) => encoding.streamId === streamId);
  }

  #changeSender(mainId: number, nowMs: number): Encoding {
    const main = new Encoding(mainId);
    this.#former = { encodings: this.encodings, untilMs: nowMs + CHANGEOVER_MS };
    this.encodings = [main];
    this.clock = new SourceClock();
    return main;
  }
}
