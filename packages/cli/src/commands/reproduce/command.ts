import { Command } from 'commander';
import { seedList, threadCount } from '../../options/values.js';
import { checkOutputs, deliver, type OutputOptions, withOutputOptions } from '../../report/output.js';

interface Options extends OutputOptions {
  readonly seeds?: number[];
  readonly quick?: boolean;
  readonly jobs?: number;
}

async function action(names: string[], options: Options): Promise<void> {
  if (names.length === 0) throw new Error('name a reproduction, a paper or "all"; see "paceline list reproductions"');
  const { DEFAULT_SEEDS, reproduce, selectReproductions } = await import('./run.js');
  const { reproductionViews } = await import('./views.js');
  const { untilInterrupted } = await import('../../threads/pool.js');
  const chosen = selectReproductions(names);
  checkOutputs(options);
  const { quick = false, seeds = quick ? [1] : DEFAULT_SEEDS, jobs: threads } = options;
  const done = await untilInterrupted((signal) => reproduce(chosen, { seeds, quick, threads, signal }));
  if (done.length < chosen.length) process.stderr.write(`Interrupted: ${done.length} of ${chosen.length} finished.\n`);
  if (done.length > 0) await deliver(options, reproductionViews(done));
}

export function reproduceCommand(): Command {
  const command = new Command('reproduce')
    .description("run a paper's experiment, and print its claims beside what is measured")
    .argument('[names...]', 'reproductions, papers, or "all"')
    .option('--seeds <n>', 'a count or a range, such as 11-15 (default: 3, or 1 with --quick)', seedList)
    .option('--quick', 'a cut-down version, of a second or two')
    .option('-j, --jobs <n>', 'worker threads (default: one for each processor)', threadCount)
    .addHelpText(
      'after',
      `
Examples:
  paceline reproduce tear --quick
  paceline reproduce all --html papers.html`,
    );
  return withOutputOptions(command).action(action);
}
