import { FRAME_MS, MAX_FRAMES_PER_MESSAGE, readSound, type SoundMessage, writeSound } from '../audio/message.js';

/** The publisher's last message of sound, with as many earlier frames in it as each viewer's link needs. */
export class SoundCopies {
  /** Of Opus, by its newest frame. */
  bitrate = 0;
  /** The newest frames that follow each other without a gap. */
  #recent: SoundMessage = { streamId: -1, frames: [] };
  #original: Uint8Array = new Uint8Array();
  /** The copies that it came with. Infinity if none can be added to it. */
  #originalCopies: number = Infinity;
  /** By number of copies. */
  #rewritten: Uint8Array[] = [];

  /** What is not sound, or has been overtaken, is passed on as it is. */
  onMessage(bytes: Uint8Array): void {
    this.#original = bytes;
    this.#originalCopies = Infinity;
    this.#rewritten = [];
    const message = readSound(bytes);
    if (typeof message === 'string') return;
    const { streamId, frames } = message;
    const known = streamId === this.#recent.streamId ? this.#recent.frames : [];
    const [newest, oldest] = [frames[0], frames.at(-1)];
    if (!newest || !oldest || newest.number <= (known[0]?.number ?? -1)) return;
    const earlier = known.filter(({ number }) => number < oldest.number);
    // A copy has no number or timestamp of its own, so none is made across a gap or a pause.
    const [before] = earlier;
    const follows = before?.number === oldest.number - 1 && oldest.timestampMs - before.timestampMs <= 2 * FRAME_MS;
    this.#recent = { streamId, frames: [...frames, ...(follows ? earlier : [])].slice(0, MAX_FRAMES_PER_MESSAGE) };
    this.#originalCopies = frames.length - 1;
    this.bitrate = (8000 * newest.data.length) / FRAME_MS;
  }

  /** The publisher's own copies are never taken out, since they may be all that arrived of those frames. */
  messageWith(copies: number): Uint8Array {
    if (copies <= this.#originalCopies) return this.#original;
    const { streamId, frames } = this.#recent;
    this.#rewritten[copies] ??= writeSound({ streamId, frames: frames.slice(0, 1 + copies) });
    return this.#rewritten[copies];
  }
}
