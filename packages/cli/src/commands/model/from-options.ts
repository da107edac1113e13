import { type LinkSpec, toBitrate, toBytes, toMs, toShare } from '@paceline/sim';
import { applyLinkFlags, checkingFlag } from '../../input/link.js';
import { ambiguityOf, quote } from '../../lab.js';
import { MOST_LOSS_RATE, type Path, SHORTEST_RTT_MS, shortestBurstPackets } from './path.js';

export interface PathOptions {
  readonly rtt?: string;
  readonly rate?: string;
  readonly loss?: string;
  readonly burst?: string;
  readonly queue?: string;
  readonly flows?: number;
  readonly packetBytes?: number;
  readonly delayedAcks?: boolean;
}

const EXAMPLE = '--rtt 50ms --rate 10Mbps --loss 1%';

export function pathFromOptions(options: PathOptions): Path {
  const { rtt, rate, loss, burst, queue, flows = 1, packetBytes = 1200 } = options;
  if (rtt === undefined || rate === undefined || loss === undefined) {
    const missing = (['rtt', 'rate', 'loss'] as const).filter((name) => options[name] === undefined);
    throw new Error(`give a result file, or a path such as ${EXAMPLE} (missing: --${missing.join(', --')})`);
  }
  if (ambiguityOf(rate))
    throw new Error(`--rate: ${quote(rate)} may not mean a rate; write it with its unit, such as 10Mbps`);
  const baseRttMs = read('--rtt', rtt, toMs, [SHORTEST_RTT_MS, 120_000], 'from 10us to 120s');
  const linkBitrate = read('--rate', rate, toBitrate, [1000, 1e12], 'from 1kbps to 1000Gbps');
  const lossRate = read('--loss', loss, toLossRate, [0, MOST_LOSS_RATE], 'from 0 to 0.99, or a percentage such as 1%');
  const shortest = shortestBurstPackets(lossRate);
  const burstRange = `from ${Math.ceil(100 * shortest) / 100} to 1000000 packets at this loss rate`;

  const limit = (applyLinkFlags({ bitrate: '1Mbps' }, { queue }) as LinkSpec).queue ?? {};
  const queueMs = limit.time === undefined ? baseRttMs : toMs(limit.time);
  return {
    baseRttMs,
    linkBitrate,
    queuePackets: limit.packets ?? toBytes(limit.bytes ?? (linkBitrate * queueMs) / 8000) / packetBytes,
    packetBytes,
    packetsPerAck: options.delayedAcks ? 2 : 1,
    flows,
    lossRate,
    meanBurstPackets: burst === undefined ? undefined : read('--burst', burst, Number, [shortest, 1e6], burstRange),
  };
}

const toLossRate = (text: string): number => (/^\s*[\d.]+(e-?\d+)?\s*$/i.test(text) ? Number(text) : toShare(text));

function read(
  flag: string,
  text: string,
  convert: (text: string) => number,
  [least, most]: readonly [number, number],
  hint: string,
): number {
  const value = checkingFlag(flag, () => convert(text));
  if (value >= least && value <= most) return value;
  throw new Error(`${flag}: ${quote(text)} will not do; give ${hint}`);
}
