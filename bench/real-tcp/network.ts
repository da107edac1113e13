import { type ChildProcess, execFileSync, type SpawnOptions, spawn } from 'node:child_process';

export const BOTTLENECK = { bitrate: 5e6, queueMs: 100 };
/** From the ranges that RFC 5737 keeps for documentation. No host outside these namespaces can be reached. */
export const RECEIVER_ADDRESS = '198.51.100.2';

/** An Ethernet frame of the usual MTU, and a little. A larger bucket would let bursts through unqueued. */
const BUCKET_BYTES = 1600;
const SUBNETS = { sender: '192.0.2', receiver: '198.51.100' };

type End = keyof typeof SUBNETS;

const ip = (words: string): unknown => execFileSync('ip', words.split(' '), { stdio: 'pipe' });

const standing = new Set<TestNetwork>();
let networksMade = 0;

/** Ends the processes, and deletes the namespaces, that this process made. */
export function removeAllNetworks(): void {
  for (const network of standing) network.remove();
}

/**
 * sender -- router -- receiver, each a new network namespace, with a `tbf` on the router's way to the receiver. At the
 * sender it would push back on TCP's socket, and not queue. The machine's own interfaces are never touched.
 */
export class TestNetwork {
  readonly #prefix = `paceline-${process.pid}-${networksMade++}`;
  readonly #namespaces: string[] = [];
  readonly #children: ChildProcess[] = [];

  constructor() {
    standing.add(this);
    const router = this.#addNamespace('router');
    ip(`netns exec ${router} sysctl -w net.ipv4.ip_forward=1`);
    for (const [end, subnet] of Object.entries(SUBNETS)) {
      const host = this.#addNamespace(end);
      ip(`-n ${router} link add name ${end} type veth peer name eth0 netns ${host}`);
      configure(router, end, `${subnet}.1`);
      configure(host, 'eth0', `${subnet}.2`);
      ip(`-n ${host} route add default via ${subnet}.1`);
    }
    const { bitrate, queueMs } = BOTTLENECK;
    const tbf = `tbf rate ${bitrate}bit burst ${BUCKET_BYTES} limit ${(bitrate * queueMs) / 8000}`;
    ip(`netns exec ${router} tc qdisc add dev receiver root ${tbf}`);
  }

  spawn(end: End, command: readonly string[], options: SpawnOptions = {}): ChildProcess {
    const child = spawn('ip', ['netns', 'exec', `${this.#prefix}-${end}`, ...command], options);
    this.#children.push(child);
    return child;
  }

  remove(): void {
    standing.delete(this);
    for (const child of this.#children.splice(0)) child.kill('SIGKILL');
    for (const name of this.#namespaces.splice(0)) ip(`netns delete ${name}`);
  }

  /** This fails if the name is taken, so only a namespace that was made here is ever deleted. */
  #addNamespace(role: string): string {
    const name = `${this.#prefix}-${role}`;
    ip(`netns add ${name}`);
    this.#namespaces.push(name);
    return name;
  }
}

function configure(namespace: string, device: string, address: string): void {
  ip(`-n ${namespace} address add ${address}/24 dev ${device}`);
  // With offloads the queue would see TCP in lumps of up to 64 kB.
  ip(`netns exec ${namespace} ethtool --offload ${device} tso off gso off gro off`);
  ip(`-n ${namespace} link set dev ${device} up`);
}
