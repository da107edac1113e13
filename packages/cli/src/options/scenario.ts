import { type Command, Option } from 'commander';
import { lossText, oneOf, queueText, wholeNumber } from './values.js';

export interface LinkFlags {
  readonly delay?: string;
  readonly loss?: string;
  readonly queue?: string;
}

export interface ScenarioFlags extends LinkFlags {
  readonly duration?: string;
  readonly warmup?: string;
  readonly source?: 'video' | 'call' | 'screen' | 'audio' | 'greedy';
  readonly tcp?: number;
}

export const LINK_HELP = 'a built-in link (lte, wifi, …), a bitrate (10Mbps), a trace file, or a recorded call';
export const CONTROLLER_HELP = 'a name (tfwc), with options (tear:signal=delay), or a file (./mine.js)';

export function withLinkOptions(command: Command): Command {
  return command
    .option('--delay <time>', 'one way, such as 25ms')
    .option('--loss <share>', 'random loss, such as 1%', lossText)
    .option('--queue <size>', 'in packets, or such as 100ms or 64kB', queueText);
}

export function withScenarioOptions(command: Command): Command {
  return withLinkOptions(command.optionsGroup('Changes to the scenario:'))
    .option('--duration <time>', 'such as 60s')
    .option('--warmup <time>', 'the start of the run, left out of its figures')
    .addOption(
      oneOf(new Option('--source <kind>', "of the controllers' flows; call is video through the encoder policy"), [
        'video',
        'call',
        'screen',
        'audio',
        'greedy',
      ]),
    )
    .option('--tcp <n>', 'add this many long CUBIC TCP flows', wholeNumber(0, 2000));
}
