import { sum } from '@paceline/core';
import { correctForPackets, correctForTimeouts, rateUnderPoissonLoss, rateUnderRandomLoss } from '@paceline/models';
import { type Path, packetBits } from './path.js';

/** The share of its time that a flow spends at about one rate. */
export interface RateShare {
  readonly bitrate: number;
  readonly share: number;
}

/** Rarer losses than this change nothing on any link, and are outside the models' range. */
const RAREST_EVENTS = 1e-15;
/** The same, for each time that the window climbs to its top. */
const FEWEST_EVENTS_PER_CLIMB = 1e-4;
/** Random losses all but never let a window grow to this many times its mean. */
const HIGHEST_OVER_MEAN = 4;
const WINDOW_STEPS = 400;

export const meanBitrateOf = (shares: readonly RateShare[]): number =>
  sum(shares.map(({ bitrate, share }) => bitrate * share));

/** One TCP on a link of any speed, when loss events strike packets at random. */
export function unlimitedFlow(path: Path, eventsPerPacket: number): { fluidWindow: number; packetsPerSecond: number } {
  const { baseRttMs: rttMs, packetsPerAck } = path;
  const lossEventRate = Math.max(eventsPerPacket, RAREST_EVENTS);
  const fluid = rateUnderRandomLoss({ rttMs, packetsPerAck, lossEventRate }).meanPacketsPerSecond;
  const packetsPerSecond = correctForPackets({ rttMs, packetsPerAck, packetsPerSecond: fluid });
  return {
    fluidWindow: (fluid * rttMs) / 1000,
    packetsPerSecond: correctForTimeouts({ packetsPerSecond, packetsPerAck, lossEventRate, timeoutMs: 4 * rttMs }),
  };
}

/**
 * A window that halves at random packets and whenever it reaches its top. Its rate follows it, but no further than
 * `mostBitrate`: the rest waits in the queue.
 */
function sawTooth(eventsPerClimb: number, topBitrate: number, mostBitrate: number): RateShare[] {
  // Counted in packets, the window's square grows evenly, meets Poisson losses and keeps a quarter at each. That is
  // chapter 6's process, once the time that it spends waiting at its limit is left out.
  const top = Math.max(eventsPerClimb, FEWEST_EVENTS_PER_CLIMB);
  const squares = rateUnderPoissonLoss({ rttMs: 1000, decrease: 1 / 4, lossEventsPerSecond: 1, maxWindowPackets: top });
  const sentBelow = (step: number): number =>
    step === WINDOW_STEPS ? 1 - squares.limitProbability : squares.probabilityAtMost(top * (step / WINDOW_STEPS) ** 2);
  const steps = Array.from({ length: WINDOW_STEPS }, (_, step) => {
    const bitrate = Math.min(((step + 0.5) / WINDOW_STEPS) * topBitrate, mostBitrate);
    return { bitrate, time: Math.max(sentBelow(step + 1) - sentBelow(step), 0) / bitrate };
  });
  const totalTime = sum(steps.map(({ time }) => time));
  return steps.map(({ bitrate, time }) => ({ bitrate, share: time / totalTime }));
}

/** How a flow's time is spread over rates, from the lowest up. */
export function rateShares(path: Path, lossEventRate: number): RateShare[] {
  const { baseRttMs, linkBitrate, flows } = path;
  const { fluidWindow, packetsPerSecond } = unlimitedFlow(path, lossEventRate);
  const unlimitedBitrate = packetsPerSecond * packetBits(path);
  if (unlimitedBitrate === 0) return [{ bitrate: 0, share: 1 }];

  const shareBitrate = (linkBitrate * (1 - path.lossRate)) / flows;
  const queueMs = (1000 * path.queuePackets * packetBits(path)) / linkBitrate;
  const topBitrate = Math.min(shareBitrate * (1 + queueMs / baseRttMs), HIGHEST_OVER_MEAN * unlimitedBitrate);
  const packetsPerClimb = (path.packetsPerAck * ((fluidWindow * topBitrate) / unlimitedBitrate) ** 2) / 2;
  const eventsPerClimb = lossEventRate * packetsPerClimb;
  const withinShare = sawTooth(eventsPerClimb, topBitrate, shareBitrate);
  if (flows === 1) return withinShare;

  // Among others, a flow's rate follows its window all the way, since it takes from them.
  const free = sawTooth(eventsPerClimb, topBitrate, Infinity);
  const scale = meanBitrateOf(withinShare) / meanBitrateOf(free);
  return free.map(({ bitrate, share }) => ({ bitrate: Math.min(bitrate * scale, linkBitrate), share }));
}
