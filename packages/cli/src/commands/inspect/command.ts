import { Command } from 'commander';
import { withOutputOptions } from '../../report/output.js';

export function inspectCommand(): Command {
  const command = new Command('inspect')
    .description('say when a recorded call went bad, and why')
    .argument('<log>', 'a file from record(session), or - for standard input')
    .addHelpText(
      'after',
      `
Examples:
  paceline inspect call.sqlog
  paceline inspect call.sqlog --html call.html
  paceline compare glide gcc --link call.sqlog`,
    );
  return withOutputOptions(command).action(async (log, flags) =>
    (await import('./action.js')).inspectAction(log, flags),
  );
}
