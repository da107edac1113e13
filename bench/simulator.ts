// The simulator against ns-2 on one scenario, each as a whole process: n TCP and n TFRC flows on 100 Mbit/s for 60 s.
//   npm run build && node --import tsx bench/simulator.ts
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { median } from '@paceline/core';
import type { Scenario, SimulationResult } from 'paceline/sim';
import { print } from './support/report.js';

const COMMAND = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
const ROUNDS = 3;
const SECONDS = 60;
const CASES = [
  { flows: 10, atLeast: 1 },
  { flows: 100, atLeast: 3 },
];
/** A run that left the link emptier than this did less work, and its time would flatter it. */
const LEAST_UTILIZATION = 0.95;

function scenario(count: number): Scenario {
  const common = { count, packetBytes: 1000, start: { min: '0s', max: '2s' }, rtt: { min: '38ms', max: '42ms' } };
  return {
    duration: `${SECONDS}s`,
    link: { bitrate: '100Mbps', delay: '18ms', queue: { packets: 499 } },
    flows: [
      { tcp: 'sack', ...common },
      { controller: 'tfrc', ...common },
    ],
  };
}

/** ns-2 at its fastest: no tracing, and none of the packet headers that it does not need. It prints the utilization. */
const tcl = (count: number): string => `
remove-all-packet-headers
add-packet-header Flags IP TCP TFRC TFRC_ACK QS
Agent/TCP set packetSize_ 960
Agent/TCP set window_ 100000
Agent/TFRC set packetSize_ 1000
Agent/TFRC set useHeaders_ false
set sim [new Simulator]
set draw [new RNG]

proc join_nodes {a b rate delay limit} {
  $::sim duplex-link $a $b $rate $delay DropTail
  $::sim queue-limit $a $b $limit
  $::sim queue-limit $b $a $limit
}
proc place {agent router} {
  set host [$::sim node]
  join_nodes $host $router 1Gb [$::draw uniform 0.5 1.5]ms 1000000
  $::sim attach-agent $host $agent
  return $agent
}
proc add_flow {sender receiver starter} {
  $::sim connect [place $sender $::near] [place $receiver $::far]
  $::sim at [$::draw uniform 0 2] "$starter start"
}

set near [$sim node]
set far [$sim node]
join_nodes $near $far 100Mb 18ms 500
for {set left ${count}} {$left > 0} {incr left -1} {
  set tcp [new Agent/TCP/Sack1]
  add_flow $tcp [new Agent/TCPSink/Sack1] [$tcp attach-app FTP]
  set tfrc [new Agent/TFRC]
  add_flow $tfrc [new Agent/TFRCSink] $tfrc
}

set counter [new QueueMonitor]
set snoop [new SnoopQueue/In]
set queue [[$sim link $near $far] queue]
$snoop set-monitor $counter
$snoop target [$queue target]
$queue target $snoop
$sim at ${SECONDS} { puts [expr {[$::counter set barrivals_] * 8.0 / 100e6 / ${SECONDS}}]; exit }
$sim run
`;

function timeSeconds(command: string, args: string[], utilizationOf: (output: string) => number): number {
  const startedAtMs = performance.now();
  const { status, stdout, stderr } = spawnSync(command, args, { encoding: 'utf8' });
  const seconds = (performance.now() - startedAtMs) / 1000;
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed: ${stderr}`);
  if (!(utilizationOf(stdout) >= LEAST_UTILIZATION)) throw new Error(`${command} did not fill the link`);
  return seconds;
}

const reportedUtilization = (json: string): number => (JSON.parse(json) as SimulationResult).link.utilization;

const hasNs = spawnSync('ns', { input: 'exit' }).error === undefined;
if (!hasNs) console.log('`ns` is not on the PATH (Debian: apt install ns2), so the simulator is timed with no rival.');

const folder = mkdtempSync(join(tmpdir(), 'paceline-bench-'));
try {
  for (const { flows, atLeast } of CASES) {
    const scenarioFile = join(folder, 'scenario.json');
    const tclFile = join(folder, 'scenario.tcl');
    writeFileSync(scenarioFile, JSON.stringify(scenario(flows)));
    writeFileSync(tclFile, tcl(flows));
    const rounds = Array.from({ length: ROUNDS }, () => ({
      ours: timeSeconds(process.execPath, [COMMAND, 'simulate', scenarioFile, '--json'], reportedUtilization),
      theirs: hasNs ? timeSeconds('ns', [tclFile], Number) : NaN,
    }));
    const what = `${flows} + ${flows} flows`;
    print({ what: `Simulator, ${what}`, value: median(rounds.map(({ ours }) => ours)), unit: 's' });
    if (!hasNs) continue;
    print({ what: `ns-2, ${what}`, value: median(rounds.map(({ theirs }) => theirs)), unit: 's' });
    const value = median(rounds.map(({ ours, theirs }) => theirs / ours));
    print({ what: `Simulator's speed over ns-2's, ${what}`, value, unit: '×', atLeast });
  }
} finally {
  rmSync(folder, { recursive: true });
}
