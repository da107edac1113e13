// The scales that glide's estimators share. Rates are in bytes per millisecond throughout.

/** Timers and arrival stamps are this coarse on the best of hosts. */
export const GRAIN_MS = 2;
/** "Recent" is this many frames: enough for their differing sizes to average out. */
export const RECENT_FRAMES = 6;
/** Longer than a queue of the flow's own making lasts once it gives way, and than the lull after TCP's cuts. */
export const SETTLE_MS = 2000;
/** On a full link a frame leaves this much faster than the estimate: enough to show the link's rate, and no more. */
export const STEADY_GAIN = 1.2;
/** No single piece of evidence is believed beyond this factor, up or down. */
export const MAX_EXTRAPOLATION = 4;
