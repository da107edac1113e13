export interface ChainedFrame {
  readonly number: number;
  readonly isKey: boolean;
}

/** A frame waits for the one before it, until a later key frame takes over. */
export class ChainReceiver<Frame extends ChainedFrame> {
  readonly #waiting = new Map<number, Frame>();
  #nextNumber = 0;

  /** The frames that can be decoded now that this one has arrived, in order. */
  add(frame: Frame): Frame[] {
    if (frame.number < this.#nextNumber) return [];
    const waiting = this.#waiting.set(frame.number, frame);
    if (frame.isKey) {
      this.#nextNumber = frame.number;
      for (const number of waiting.keys()) if (number < frame.number) waiting.delete(number);
    }
    const decodable: Frame[] = [];
    for (let next = waiting.get(this.#nextNumber); next; next = waiting.get(++this.#nextNumber)) {
      waiting.delete(next.number);
      decodable.push(next);
    }
    return decodable;
  }
}
