import { Command, Option } from 'commander';
import { builtInLinks, createNetwork, type LinkSpec, toMs, VirtualClock } from 'paceline/sim';
import { CONTROLLER_NAMES } from '../support/controllers.js';

export const UNCONTROLLED = 'uncontrolled';

export interface Options {
  names: string[];
  link: LinkSpec;
  /** The link's mean over a run. */
  linkBitrate: number;
  durationMs: number;
  warmupMs: number;
  parallel: number;
  samples?: string;
  json?: boolean;
}

/** Runs in one process add a few milliseconds to each other. This leaves glide, whose aim is that fine, to run alone. */
const PARALLEL = CONTROLLER_NAMES.length - 1;
const DEFAULT_LINK: LinkSpec = { bitrate: '5Mbps', delay: '20ms', queue: { time: '100ms' } };

function readLink(text: string | undefined): LinkSpec {
  if (text === undefined) return DEFAULT_LINK;
  if (Object.hasOwn(builtInLinks, text)) return builtInLinks[text]?.link as LinkSpec;
  try {
    return JSON.parse(text);
  } catch {
    throw new Error(`--link must be JSON, or one of ${Object.keys(builtInLinks).join(', ')}; got ${text}`);
  }
}

/** Also checks the link, before anything is started. */
function meanBitrate(link: LinkSpec, durationMs: number): number {
  const clock = new VirtualClock();
  const network = createNetwork({ link, clock });
  clock.advance(durationMs);
  return (network.stats().capacityBytes * 8000) / durationMs;
}

export function readOptions(): Options {
  const program = new Command('npm start --')
    .description('Streams video over real HTTP/3 through an emulated link, without a controller and then with each.')
    .argument('[senders...]', `any of ${UNCONTROLLED}, ${CONTROLLER_NAMES.join(', ')}; all unless given`)
    .option('--link <link>', `a built-in link, or a scenario's link as JSON (default: ${JSON.stringify(DEFAULT_LINK)})`)
    .option('--duration <time>', "of each controller's run", '18s')
    .option('--warmup <time>', 'left out of the figures (default: a third of the duration)')
    .addOption(
      new Option('--parallel <count>', 'runs at once, each on a link of its own').default(PARALLEL).argParser(Number),
    )
    .option('--samples <file>', "write the link's and the session's figures, ten times a second, as JSON lines")
    .option('--json', 'print JSON in place of the table')
    .parse();
  const { link: linkText, duration, warmup, parallel, samples, json } = program.opts();
  const durationMs = toMs(duration);
  const warmupMs = warmup === undefined ? durationMs / 3 : toMs(warmup);
  if (!(warmupMs >= 0 && warmupMs < durationMs)) throw new Error('--duration must be longer than --warmup.');
  if (!(Number.isInteger(parallel) && parallel > 0)) throw new Error('--parallel must be a whole number above 0.');
  const names = program.args.length > 0 ? program.args : [UNCONTROLLED, ...CONTROLLER_NAMES];
  const link = readLink(linkText);
  return { names, link, linkBitrate: meanBitrate(link, durationMs), durationMs, warmupMs, parallel, samples, json };
}
