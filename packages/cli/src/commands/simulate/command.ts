import { Command } from 'commander';
import { CONTROLLER_HELP, LINK_HELP, withScenarioOptions } from '../../options/scenario.js';
import { collect, HIGHEST_SEED, wholeNumber } from '../../options/values.js';
import { withOutputOptions } from '../../report/output.js';

export function simulateCommand(): Command {
  const command = new Command('simulate')
    .description('run one scenario in virtual time')
    .argument('[scenario]', 'a JSON or YAML file, - for standard input, or a built-in name (default: one video flow)')
    .option('-c, --controller <controller>', CONTROLLER_HELP, collect)
    .option('-l, --link <link>', LINK_HELP)
    .option('--seed <n>', "in place of the scenario's", wholeNumber(0, HIGHEST_SEED))
    .option('--series <interval>', 'add time series, such as every 100ms; CSV then holds those')
    .addHelpText(
      'after',
      `
Examples:
  paceline simulate scenario.yaml --json
  paceline simulate rfc8867-5.1 --controller tfrc --html report.html
  paceline simulate --controller ./mine.js --link 2Mbps --loss 1% --tcp 1`,
    );
  return withOutputOptions(withScenarioOptions(command)).action(async (scenario, flags) =>
    (await import('./action.js')).simulateAction(scenario, flags),
  );
}
