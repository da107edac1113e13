import { sum } from '@paceline/core';
import { InputError } from './error.js';
import type { FlowSpec } from './flow-spec.js';
import { limits } from './limits.js';
import type { LinkSpec } from './link-spec.js';
import { boundsOf } from './quantities.js';
import type { Scenario } from './scenario-spec.js';
import { toBitrate, toBytes, toMs } from './units.js';

/** What a run costs if its flows fill the link as it is at the start. It may be several times off. */
export interface RunEstimate {
  packets: number;
  /** On one core of a small server. */
  cpuSeconds: number;
}

type Kind = 'session' | 'tcp' | 'constant';

/** For each packet, rounded from runs in Node 20. `weight` is its heap while in flight, in units of about 250 bytes. */
const COSTS: Record<Kind, { packetBytes: number; cpuUs: number; weight: number }> = {
  session: { packetBytes: 1228, cpuUs: 12, weight: 3 },
  tcp: { packetBytes: 1500, cpuUs: 3, weight: 1 },
  constant: { packetBytes: 1000, cpuUs: 1.5, weight: 1 },
};
/** A small packet takes as much memory as a full one. */
const FULL_PACKET_BYTES = 1500;
/** A trace is not read for an estimate. */
const TRACE_BITRATE = '10Mbps';
/** A session's default `maxBitrate`, and the most packets that it lets await feedback. */
const SESSION_BITRATE = '100Mbps';
const SESSION_WINDOW_PACKETS = 65_536;

const kindOf = (spec: FlowSpec): Kind => ('tcp' in spec ? 'tcp' : 'constant' in spec ? 'constant' : 'session');
const packetBytesOf = (spec: FlowSpec): number => spec.packetBytes ?? COSTS[kindOf(spec)].packetBytes;

/** What one of a flow's packets counts towards `limits.bytesInFlight`. */
export function chargedBytes(spec: FlowSpec): number {
  const heldBytes = 'controller' in spec ? Math.max(packetBytesOf(spec), FULL_PACKET_BYTES) : FULL_PACKET_BYTES;
  return COSTS[kindOf(spec)].weight * heldBytes;
}

const capacityOf = ({ bitrate, trace }: LinkSpec): number =>
  toBitrate(bitrate ?? (typeof trace === 'object' && 'bitrate' in trace ? trace.bitrate : undefined) ?? TRACE_BITRATE);

function offeredBitrate(spec: FlowSpec, capacity: number): number {
  if (!('constant' in spec)) {
    const most = spec.maxBitrate ?? ('controller' in spec ? SESSION_BITRATE : undefined);
    return Math.min(capacity, most === undefined ? Infinity : toBitrate(most));
  }
  const onMs = toMs(spec.on ?? '1s');
  return (toBitrate(spec.constant) * onMs) / (onMs + toMs(spec.off ?? '0s'));
}

interface Load {
  readonly spec: FlowSpec;
  readonly count: number;
  readonly activeMs: number;
  /** Of one of its `count`, in packets a millisecond: what it sends, and what the link lets through. */
  readonly sentPerMs: number;
  readonly carriedPerMs: number;
}

function loadsOf({ link, flows, duration }: Scenario): Load[] {
  const capacity = Math.min(...[link].flat().map(capacityOf));
  const totalBitrate = sum(flows.map((spec) => (spec.count ?? 1) * offeredBitrate(spec, capacity)));
  const carriedShare = totalBitrate > capacity ? capacity / totalBitrate : 1;
  return flows.map((spec) => {
    const offeredPerMs = offeredBitrate(spec, capacity) / 8000 / packetBytesOf(spec);
    const carriedPerMs = offeredPerMs * carriedShare;
    const activeMs = Math.min(toMs(duration), toMs(spec.stop ?? duration)) - boundsOf(spec.start ?? '0s', toMs)[0];
    const sentPerMs = 'constant' in spec ? offeredPerMs : carriedPerMs;
    return { spec, count: spec.count ?? 1, activeMs, sentPerMs, carriedPerMs };
  });
}

function packetsOf({ spec, activeMs, sentPerMs }: Load): number {
  const sizePackets = 'tcp' in spec && spec.size !== undefined ? toBytes(spec.size) / packetBytesOf(spec) : Infinity;
  return Math.min(sentPerMs * activeMs, sizePackets);
}

/** Takes a scenario that `parseScenario` has passed, and does no simulating. */
export function estimateRun(scenario: Scenario): RunEstimate {
  const loads = loadsOf(scenario);
  const packets = (load: Load): number => load.count * packetsOf(load);
  return {
    packets: Math.round(sum(loads.map(packets))),
    cpuSeconds: sum(loads.map((load) => packets(load) * COSTS[kindOf(load.spec)].cpuUs)) / 1e6,
  };
}

/** Of one flow, with empty queues. */
function packetsInFlight(load: Load, hops: readonly LinkSpec[]): number {
  const { spec, activeMs, carriedPerMs } = load;
  const crossed = spec.hops ? hops.slice(spec.hops.first, spec.hops.last + 1) : hops;
  const linksRttMs = 2 * sum(crossed.map(({ delay = '0s' }) => toMs(delay)));
  const rttMs = spec.rtt === undefined ? linksRttMs : boundsOf(spec.rtt, toMs)[0];
  if ('constant' in spec) return carriedPerMs * Math.min(activeMs, rttMs / 2);
  // Loss and browsing keep a window small, by more than can be told here.
  if (crossed.some(({ loss }) => loss) || ('tcp' in spec && spec.web)) return 0;
  const windowPackets = 'tcp' in spec ? (spec.maxWindowPackets ?? Infinity) : SESSION_WINDOW_PACKETS;
  const slowStartPackets = 10 * 2 ** (activeMs / rttMs);
  return Math.min(carriedPerMs * rttMs, packetsOf(load), windowPackets, slowStartPackets);
}

export function tooMuchInFlight(when: string): InputError {
  const most = `${limits.bytesInFlight / 1e9} GB`;
  return new InputError(`over ${most} ${when}; lower the bitrate, the delay or the queue`, { path: ['link'] });
}

/** Refuses what is plain from the scenario. Queues, traces and changes are left to the run, which checks as it goes. */
export function checkBytesInFlight(scenario: Scenario): void {
  const hops = [scenario.link].flat();
  const bytes = sum(
    loadsOf(scenario).map((load) => load.count * packetsInFlight(load, hops) * chargedBytes(load.spec)),
  );
  if (bytes > limits.bytesInFlight) throw tooMuchInFlight('would be in flight at once');
}
