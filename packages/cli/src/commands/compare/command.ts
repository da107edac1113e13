import { Command } from 'commander';
import { CONTROLLER_HELP, LINK_HELP, withScenarioOptions } from '../../options/scenario.js';
import { collect, seedList, shard, threadCount } from '../../options/values.js';
import { withOutputOptions } from '../../report/output.js';

export function compareCommand(): Command {
  const command = new Command('compare')
    .description('run controllers × scenarios × seeds, and print means with confidence intervals')
    .argument('[controllers...]', `each ${CONTROLLER_HELP} (default: all that are built in)`)
    .option('-c, --controller <controller>', 'one more controller', collect)
    .option(
      '-s, --scenario <scenario>',
      'a file, a built-in name, or a family (rfc8867, wireless, all); may be repeated',
      collect,
    )
    .option('-l, --link <link>', `${LINK_HELP}; may be repeated`, collect)
    .option('--seeds <n>', 'a count or a range, such as 11-15 (default: 5)', seedList)
    .option('--shard <i/n>', 'do only this part of the runs, for "paceline merge" to join', shard)
    .option('-j, --jobs <n>', 'worker threads (default: one for each processor)', threadCount)
    .addHelpText(
      'after',
      `
Examples:
  paceline compare tfwc tfrc --link lte
  paceline compare tfwc ./mine.js --scenario rfc8867 --html report.html
  paceline compare --scenario all --seeds 20 --shard 1/4 -o shard1.json`,
    );
  return withOutputOptions(withScenarioOptions(command)).action(async (controllers, flags) =>
    (await import('./action.js')).compareAction(controllers, flags),
  );
}

export function mergeCommand(): Command {
  const command = new Command('merge')
    .description('join the shards of a comparison')
    .argument('<files...>', 'the JSON of "paceline compare --shard"')
    .option('--partial', 'report even if some runs are missing');
  return withOutputOptions(command).action(async (files, flags) =>
    (await import('./merge.js')).mergeAction(files, flags),
  );
}
