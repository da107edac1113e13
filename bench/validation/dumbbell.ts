import type { ControllerSpec, FlowSpec, LinkSpec, Scenario } from 'paceline/sim';

/** One of ns-2's runs: every flow has its own two access links, around a bottleneck that is the same both ways. */
export interface Dumbbell {
  readonly mbps: number;
  readonly delayMs: number;
  /** The bounds of an access link's delay. */
  readonly accessMs: readonly [number, number];
  /** ns-2's `queue-limit`. */
  readonly limit: number;
  readonly red?: { readonly weight?: number };
  readonly loss?: number;
  readonly seconds: number;
  readonly startWithinSeconds?: number;
  readonly tcp?: number;
  readonly reverseTcp?: number;
  readonly tfrc?: number;
  readonly controller?: ControllerSpec;
  /** TCP waits up to one packet's time on the bottleneck before each packet. */
  readonly jitter?: boolean;
  readonly minRto?: string;
}

const PACKET_BYTES = 1000;

/** ns-2's drop-tail holds one packet less than its limit. Its RED takes any packet while it is under the limit. */
const queueOf = ({ limit, red }: Dumbbell): LinkSpec['queue'] =>
  red ? { type: 'red', bytes: (limit + 1) * PACKET_BYTES - 1, ...red } : { packets: limit - 1 };

export function toScenario(dumbbell: Dumbbell): Scenario {
  const { mbps, delayMs, accessMs, loss, seconds, startWithinSeconds = 2, controller = 'tfrc', minRto } = dumbbell;
  const rtt = (accessDelayMs: number): string => `${2 * delayMs + 4 * accessDelayMs}ms`;
  const common = {
    packetBytes: PACKET_BYTES,
    start: { min: '0s', max: `${startWithinSeconds}s` },
    rtt: { min: rtt(accessMs[0]), max: rtt(accessMs[1]) },
  };
  const sendJitter = dumbbell.jitter ? `${(PACKET_BYTES * 8) / mbps}us` : undefined;
  const flows: FlowSpec[] = [
    { tcp: 'sack', ...common, sendJitter, minRto, count: dumbbell.tcp },
    { controller, ...common, count: dumbbell.tfrc },
    { tcp: 'sack', ...common, sendJitter, minRto, count: dumbbell.reverseTcp, direction: 'reverse' },
  ];
  return {
    duration: `${seconds}s`,
    warmup: `${seconds / 5}s`,
    link: { bitrate: `${mbps}Mbps`, delay: `${delayMs}ms`, queue: queueOf(dumbbell), loss },
    flows: flows.filter(({ count }) => count),
  };
}
