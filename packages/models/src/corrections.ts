import { AIMD_KEYS, type AimdFlow, readAimd, readPacketsPerAck } from './aimd.js';
import { inRange, nonNegative, nonZeroProbability, onlyKeys } from './checks.js';
import { aimdPacketRate, SQUARE_ROOT_KEYS, type SquareRootOptions } from './square-root.js';

export interface PacketCorrectionOptions extends AimdFlow {
  /** The rate of a fluid model. */
  readonly packetsPerSecond: number;
}

export interface TimeoutCorrectionOptions {
  /** The rate between timeouts. */
  readonly packetsPerSecond: number;
  readonly lossEventRate: number;
  /** T₀: the first timeout, before any back-off. */
  readonly timeoutMs: number;
  readonly packetsPerAck?: number;
}

export interface TcpRateOptions extends SquareRootOptions {
  /** Four round trips unless given. */
  readonly timeoutMs?: number;
}

const readRate = (rate: number): number => inRange('packetsPerSecond', rate, 0, Number.MAX_VALUE);

/** Eq. 3.2: windows hold whole packets, and a loss event loses half a window. Never below 0. */
export function correctForPackets(options: PacketCorrectionOptions): number {
  onlyKeys('correctForPackets', options, [...AIMD_KEYS, 'packetsPerSecond']);
  const { rttSeconds, packetsPerAck, decrease } = readAimd(options);
  const packetsPerRtt = (1 + 1 / (packetsPerAck * (1 - decrease))) / 2;
  return Math.max(readRate(options.packetsPerSecond) - packetsPerRtt / rttSeconds, 0);
}

/** Eq. 3.1: some loss events bring too few duplicate ACKs, and end in a silence. */
export function correctForTimeouts(options: TimeoutCorrectionOptions): number {
  onlyKeys('correctForTimeouts', options, ['packetsPerSecond', 'lossEventRate', 'timeoutMs', 'packetsPerAck']);
  const rate = readRate(options.packetsPerSecond);
  const p = nonZeroProbability('lossEventRate', options.lossEventRate);
  const timeoutSeconds = nonNegative('timeoutMs', options.timeoutMs) / 1000;
  const chance = timeoutProbability(p, readPacketsPerAck(options.packetsPerAck));
  if (timeoutSeconds === 0) return rate;
  const backOff = (1 + p + 2 * p ** 2 + 4 * p ** 3 + 8 * p ** 4 + 16 * p ** 5 + 32 * p ** 6) / (1 - p);
  return 1 / (1 / rate + p * chance * timeoutSeconds * backOff);
}

/** Q(p) of 3.2.2: the chance that a loss event is a timeout. */
function timeoutProbability(p: number, packetsPerAck: number): number {
  const offset = (2 + packetsPerAck) / (3 * packetsPerAck);
  const window = offset + Math.hypot(Math.sqrt((8 * (1 - p)) / (3 * packetsPerAck)) / Math.sqrt(p), offset);
  if (window <= 3) return 1;
  const anyLost = (packets: number): number => -Math.expm1(packets * Math.log1p(-p));
  return Math.min((anyLost(3) * (1 + (1 - p) ** 3 * anyLost(window - 3))) / anyLost(window), 1);
}

/** What a real TCP receives, in packets a second: `aimdPacketRate` with both corrections. */
export function tcpPacketRate(options: TcpRateOptions): number {
  onlyKeys('tcpPacketRate', options, [...SQUARE_ROOT_KEYS, 'timeoutMs']);
  const { timeoutMs = 4 * options.rttMs, ...fluid } = options;
  const { rttMs, packetsPerAck, decrease, lossEventRate } = fluid;
  const packetsPerSecond = correctForPackets({
    packetsPerSecond: aimdPacketRate(fluid),
    rttMs,
    packetsPerAck,
    decrease,
  });
  return correctForTimeouts({ packetsPerSecond, lossEventRate, timeoutMs, packetsPerAck });
}
