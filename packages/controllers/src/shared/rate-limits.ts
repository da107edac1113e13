import { clamp, type PathState } from '@paceline/core';

/** A session's `maxBitrate` unless it is given one. */
const DEFAULT_MAX_BITRATE = 100e6;
/** `minBitrate` may be 0, and nothing grows from that. */
const LEAST_BITRATE = 10_000;

export const withinLimits = (bitrate: number, path: PathState): number =>
  clamp(bitrate, Math.max(path.minBitrate, LEAST_BITRATE), Math.max(path.maxBitrate, LEAST_BITRATE));

/** The most that the application says it will send, if it has said. */
export const statedMaxBitrate = ({ maxBitrate }: PathState): number | undefined =>
  maxBitrate < DEFAULT_MAX_BITRATE ? maxBitrate : undefined;
