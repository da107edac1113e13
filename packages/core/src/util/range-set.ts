export interface Range {
  start: number;
  /** Exclusive. */
  end: number;
}

const REMEMBERED_RANGES = 256;

/** A set of integers that mostly arrive in order. Those it has forgotten count as present, so none is taken twice. */
export class RangeSet {
  /** Ascending, and never touching. */
  readonly ranges: Range[] = [];
  /** One past the highest member. */
  end: number = -Infinity;
  forgottenBelow: number = -Infinity;

  has(value: number): boolean {
    if (value >= this.end) return false;
    const range = this.ranges[this.indexAfter(value)] as Range;
    return value >= range.start || value < this.forgottenBelow;
  }

  /** The lowest value from this one up that is not present. For a set that is never trimmed. */
  nextAbsent(value: number): number {
    return this.has(value) ? (this.ranges[this.indexAfter(value)] as Range).end : value;
  }

  /** Adds a value that is not present. */
  add(value: number): void {
    const { ranges } = this;
    if (value === this.end) {
      this.end = ++(ranges[ranges.length - 1] as Range).end;
      return;
    }
    this.end = Math.max(this.end, value + 1);
    const index = this.indexAfter(value);
    const below = index > 0 ? ranges[index - 1] : undefined;
    const above = ranges[index];
    if (below?.end === value) {
      below.end++;
      if (above?.start === below.end) below.end = (ranges.splice(index, 1)[0] as Range).end;
    } else if (above?.start === value + 1) {
      above.start--;
    } else {
      ranges.splice(index, 0, { start: value, end: value + 1 });
    }
  }

  /** The index of the first range with a member at or above `value`. */
  indexAfter(value: number): number {
    let low = 0;
    let high = this.ranges.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.ranges[middle] as Range).end > value) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  /** Now and then, forgets old ranges that lie wholly below `value`. */
  trim(value: number): void {
    if (this.ranges.length < 2 * REMEMBERED_RANGES) return;
    const count = Math.min(this.indexAfter(value), this.ranges.length - REMEMBERED_RANGES);
    if (count > 0) this.forgottenBelow = (this.ranges.splice(0, count)[count - 1] as Range).end;
  }
}
