import { Argument, Command, Option } from 'commander';
import { oneOf } from '../options/values.js';
import { deliver } from '../report/output.js';

type Entry = { name: string; description: string };

const CONTROLLERS: Readonly<Record<string, string>> = {
  glide: 'Recommended for video: keeps the queue short, and tells random loss from congestion',
  gcc: "Google Congestion Control, WebRTC's: backs off when the delay rises, and probes",
  scream: 'SCReAM version 2: a window held to a target queue delay, made for mobile links',
  nada: 'NADA (RFC 8698): a rate set by one signal of queue delay and loss',
  tfwc: "TCP's throughput equation as an ack-clocked window",
  tfrc: "TCP's throughput equation as a rate (RFC 5348)",
  tear: 'TCP emulated at the receiver, and smoothed; tear:signal=delay reacts to delay',
  imtcp: 'Holds a required rate, taking more than a fair share by design; imtcp:requiredBitrate=2Mbps',
  reno: 'Additive increase and multiplicative decrease, as a baseline',
  cubic: 'CUBIC, as a baseline',
};

const described = (table: Readonly<Record<string, { description?: string }>>): Entry[] =>
  Object.entries(table).map(([name, { description = '' }]) => ({ name, description }));

const KINDS = {
  controllers: async (): Promise<Entry[]> => {
    const { builtInControllers } = await import('@paceline/sim');
    return Object.keys(builtInControllers).map((name) => ({ name, description: CONTROLLERS[name] ?? '' }));
  },
  links: async (): Promise<Entry[]> => described((await import('@paceline/sim')).builtInLinks),
  scenarios: async (): Promise<Entry[]> => described((await import('@paceline/sim')).builtInScenarios),
  reproductions: async (): Promise<Entry[]> => {
    const { reproductions } = await import('@paceline/reproductions');
    return reproductions.map(({ name, title }) => ({ name, description: title }));
  },
};

type Kind = keyof typeof KINDS;

async function action(only: Kind | undefined, flags: { json?: boolean; csv?: boolean }): Promise<void> {
  const kinds = only ? [only] : (Object.keys(KINDS) as Kind[]);
  const lists = await Promise.all(kinds.map(async (kind) => [kind, await KINDS[kind]()] as const));
  const tables = lists.map(([kind, entries]) => ({
    columns: [{ title: kind.replace(/^./, (first) => first.toUpperCase()) }, { title: 'Description' }],
    rows: entries.map(({ name, description }) => [name, description]),
  }));
  await deliver(flags, {
    report: () => ({ title: 'Built in', sections: [{ tables }] }),
    json: () => Object.fromEntries(lists),
    csv: () => lists.flatMap(([kind, entries]) => entries.map((entry) => ({ kind, ...entry }))),
  });
}

export function listCommand(): Command {
  return new Command('list')
    .description('list what is built in')
    .addArgument(oneOf(new Argument('[kind]'), Object.keys(KINDS)))
    .addOption(new Option('--json', 'print JSON').conflicts('csv'))
    .option('--csv', 'print CSV')
    .action(action);
}
