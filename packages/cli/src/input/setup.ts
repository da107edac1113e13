import { existsSync } from 'node:fs';
import { basename, dirname, extname } from 'node:path';
import {
  builtInControllers,
  builtInLinks,
  builtInScenarios,
  InputError,
  limits,
  parseLink,
  parseScenario,
  type Scenario,
  scenarioWarnings,
} from '@paceline/sim';
import { quote, suggest } from '../lab.js';
import type { LinkFlags, ScenarioFlags } from '../options/scenario.js';
import { type Document, locatingFaults, readDocument } from './document.js';
import { applyLinkFlags, checkTraces, DEFAULT_LINK, isTraceFile, namedLink } from './link.js';
import { matchName } from './names.js';

/** A checked scenario, with the flags applied. Plain data, so that it can go to a worker thread. */
export interface Setup {
  readonly name: string;
  readonly scenario: Scenario;
  /** The file that it came from. */
  readonly document?: Document;
}

/** What the paths of a file's traces are relative to. */
export const directoryOf = (document: Document | undefined): string => dirname(document?.file ?? '.');

function builtInSetup(argument: string): Setup | undefined {
  const name = matchName(argument, Object.keys(builtInScenarios));
  const scenario = Object.hasOwn(builtInScenarios, name) ? builtInScenarios[name] : undefined;
  return scenario && !existsSync(argument) ? { name, scenario } : undefined;
}

/** `simulate lte` and `simulate glide` are easy slips. */
function unknownScenario(argument: string): string {
  const name = argument.trim().toLowerCase();
  if (Object.hasOwn(builtInLinks, name)) return 'is a link, not a scenario; give it with --link';
  if (Object.hasOwn(builtInControllers, name)) {
    return `is a controller, not a scenario; try "paceline simulate --controller ${name}"`;
  }
  return `is neither a file nor a built-in scenario; ${suggest(argument, Object.keys(builtInScenarios))}`;
}

function readScenarioFile(argument: string): Promise<Document> {
  if (argument !== '-' && !existsSync(argument) && !/[\\/]|\.[a-z]+$/i.test(argument)) {
    throw new Error(`${quote(argument)} ${unknownScenario(argument)}`);
  }
  return readDocument(argument, limits.scenarioFileBytes);
}

const notAScenario = (file: string): InputError =>
  new InputError('this is a trace, not a scenario; put --link before it', { file });

async function readFileSetup(argument: string): Promise<Setup> {
  const document = await readScenarioFile(argument);
  if (/^\s*[\d.]+(\s+[\d.]+)?\s*\n|"trace_pattern"|"bits_per_second"/.test(document.text)) {
    throw notAScenario(document.file);
  }
  const scenario = await locatingFaults(document, () => parseScenario(document.value));
  for (const warning of scenarioWarnings(scenario)) process.stderr.write(`${document.file}: ${warning}\n`);
  return { name: scenario.name || basename(document.file, extname(document.file)), scenario, document };
}

async function readSetup(argument: string): Promise<Setup> {
  try {
    return builtInSetup(argument) ?? (await readFileSetup(argument));
  } catch (error) {
    // A trace fails as a scenario in many ways, such as by its size, and none of them names the slip.
    throw isTraceFile(argument) ? notAScenario(argument) : error;
  }
}

/** `all`, or a family such as `rfc8867`, stands for its built-in scenarios. */
export function expandFamily(argument: string): string[] {
  const family = argument.trim().toLowerCase();
  const members = Object.keys(builtInScenarios).filter((name) => family === 'all' || name.startsWith(`${family}-`));
  return members.length > 0 && !existsSync(argument) ? members : [argument];
}

function oneCall(linkArgument: string): Setup {
  const { name, link, duration = '60s' } = namedLink(linkArgument);
  return { name, scenario: { name, duration, link, flows: [{ controller: 'glide', source: 'video' }] } };
}

function onLink(setup: Setup, linkArgument: string): Setup {
  const { name: linkName, link } = namedLink(linkArgument);
  const name = `${setup.name} on ${linkName}`;
  const flows = setup.scenario.flows.map(({ hops: _, ...flow }) => flow);
  return {
    ...setup,
    name,
    scenario: { ...setup.scenario, name: name.slice(0, 200), description: undefined, link, flows },
  };
}

function applyFlags(setup: Setup, flags: ScenarioFlags): Setup {
  const { scenario } = setup;
  const { duration = scenario.duration, warmup = scenario.warmup, source, tcp } = flags;
  const flows = scenario.flows.map((flow) => (source && 'controller' in flow ? { ...flow, source } : flow));
  if (tcp) flows.push({ tcp: 'cubic', count: tcp });
  const link = applyLinkFlags(scenario.link, flags);
  try {
    return { ...setup, scenario: parseScenario({ ...scenario, duration, warmup, link, flows }) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const key = error.place.path?.[0];
    const isFlagged = (key === 'duration' || key === 'warmup') && flags[key] !== undefined;
    throw new Error(isFlagged ? `--${key}: ${error.problem}` : `${setup.name}, with these flags: ${error.message}`);
  }
}

/** Each scenario on each link. With no scenario, one video flow for a minute; with no link, the scenario's own. */
export async function loadSetups(
  scenarios: readonly string[],
  links: readonly string[],
  flags: ScenarioFlags,
): Promise<Setup[]> {
  const setups = scenarios.length > 0 ? [] : (links.length > 0 ? links : [DEFAULT_LINK]).map(oneCall);
  for (const argument of scenarios) {
    const setup = await readSetup(argument);
    if (links.length === 0) checkTraces(setup.scenario.link, directoryOf(setup.document));
    setups.push(...(links.length > 0 ? links.map((link) => onLink(setup, link)) : [setup]));
  }
  return setups.map((setup) => applyFlags(setup, flags));
}

/** A link on its own, as the emulator needs it. */
export interface LinkSetup extends Omit<Setup, 'scenario'>, Pick<Scenario, 'link' | 'seed'> {}

/** The file may be a whole scenario, or hold nothing but `link`. */
async function readLinkSetup(argument: string): Promise<LinkSetup> {
  const builtIn = builtInSetup(argument);
  if (builtIn) return { ...builtIn.scenario, name: builtIn.name };
  const document = await readScenarioFile(argument);
  const { value, file } = document;
  const isLinkAlone = Object.keys(value as object).join() === 'link';
  const settings = await locatingFaults(document, () =>
    isLinkAlone ? { link: parseLink((value as Scenario).link) } : parseScenario(value),
  );
  checkTraces(settings.link, directoryOf(document));
  return { ...settings, name: basename(file), document };
}

export async function loadLinkSetup(flags: LinkFlags & { scenario?: string; link?: string }): Promise<LinkSetup> {
  const setup =
    flags.scenario === undefined ? namedLink(flags.link ?? DEFAULT_LINK) : await readLinkSetup(flags.scenario);
  return { ...setup, link: applyLinkFlags(setup.link, flags) };
}
