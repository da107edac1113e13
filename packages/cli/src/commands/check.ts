import { Command } from 'commander';
import { CONTROLLER_HELP } from '../options/scenario.js';
import { HIGHEST_SEED, wholeNumber } from '../options/values.js';
import { checkOutputs, deliver, type OutputOptions, withOutputOptions } from '../report/output.js';

async function action(argument: string, flags: OutputOptions & { seed?: number }): Promise<void> {
  const { checkController } = await import('@paceline/sim');
  const { loadController } = await import('../input/controller.js');
  checkOutputs(flags);
  const { factory } = await loadController(argument);
  const report = checkController(factory, { seed: flags.seed });
  const passFor = (name: string): string => (name === 'fairness' && report.unfair ? 'unfair by design' : 'pass');
  const table = {
    columns: [{ title: 'Check' }, { title: 'Result' }, { title: 'Detail' }],
    rows: report.checks.map(({ name, passed, detail }) => [name, passed ? passFor(name) : 'FAIL', detail]),
  };
  await deliver(flags, {
    report: () => ({ title: `Checks of ${factory.name}`, sections: [{ tables: [table] }] }),
    json: () => report,
    csv: () => report.checks.map((check) => ({ ...check })),
  });
  if (!report.passed)
    throw new Error(`${factory.name} failed ${report.failures.length} of ${report.checks.length} checks`);
}

export function checkCommand(): Command {
  const command = new Command('check')
    .description('run the test kit on a controller')
    .argument('<controller>', CONTROLLER_HELP)
    .option('--seed <n>', '(default: 1)', wholeNumber(0, HIGHEST_SEED));
  return withOutputOptions(command).action(action);
}
