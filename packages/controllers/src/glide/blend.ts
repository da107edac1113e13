/** The value that lies `share` of the way from one to the other. */
export const blend = (from: number, to: number, share: number): number => from + (to - from) * share;

/** One step of an average that forgets over `memory`, in the unit of `step`. */
export const average = (mean: number, sample: number, step: number, memory: number): number =>
  blend(mean, sample, step / (step + memory));
