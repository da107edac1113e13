import { Command, CommanderError } from 'commander';
import { version } from '../../../package.json';
import { checkCommand } from './commands/check.js';
import { compareCommand, mergeCommand } from './commands/compare/command.js';
import { inspectCommand } from './commands/inspect/command.js';
import { linkCommand } from './commands/link/command.js';
import { listCommand } from './commands/list.js';
import { modelCommand } from './commands/model/command.js';
import { reproduceCommand } from './commands/reproduce/command.js';
import { simulateCommand } from './commands/simulate/command.js';
import { refusingRepeats } from './options/repeats.js';
import { oneLine } from './report/text.js';

const EXAMPLES = `
Examples:
  paceline compare tfwc tfrc --link lte
  paceline simulate scenario.yaml --html report.html
  paceline link 4433 --link 5Mbps --delay 20ms --loss 1%`;

/** The commands' modules hold only their options. Each loads what it needs when it runs, so that all start fast. */
function createProgram(): Command {
  const program = new Command('paceline')
    .description('A network lab for congestion controllers')
    .version(version)
    .addHelpText('after', EXAMPLES)
    .configureOutput({
      outputError: (text, write) => write(`paceline: ${oneLine(text.trim().replace(/^error: /, ''))}\n`),
    })
    .exitOverride();
  const commands = [
    simulateCommand,
    compareCommand,
    mergeCommand,
    checkCommand,
    inspectCommand,
    linkCommand,
    modelCommand,
    reproduceCommand,
    listCommand,
  ];
  for (const create of commands) program.addCommand(refusingRepeats(create()).copyInheritedSettings(program));
  return program;
}

/** Gives the exit code. Any failure is one line on standard error; PACELINE_DEBUG=1 adds its stack. */
export async function run(args: readonly string[]): Promise<number> {
  try {
    await createProgram().parseAsync(args, { from: 'user' });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode;
    process.stderr.write(`paceline: ${oneLine(error instanceof Error ? error.message : String(error))}\n`);
    if (process.env.PACELINE_DEBUG) console.error(error);
    return 1;
  }
}
