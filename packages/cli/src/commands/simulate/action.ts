import { estimateRun, parseScenario, type Scenario } from '@paceline/sim';
import { loadController } from '../../input/controller.js';
import { checkingFlag } from '../../input/link.js';
import { loadSetups, type Setup } from '../../input/setup.js';
import type { ScenarioFlags } from '../../options/scenario.js';
import { startProgress } from '../../progress.js';
import type { OutputOptions } from '../../report/output.js';
import { checkOutputs, deliver, wantsCharts } from '../../report/output.js';
import { chartInterval, controllerNames, runSetup, withController } from '../../simulation/run.js';
import { runViews } from './views.js';

interface SimulateFlags extends ScenarioFlags, OutputOptions {
  readonly controller?: readonly string[];
  readonly link?: string;
  readonly seed?: number;
  readonly series?: string;
}

export async function simulateAction(argument: string | undefined, flags: SimulateFlags): Promise<void> {
  const { link, controller: controllerArguments = [] } = flags;
  const given = (value: string | undefined): string[] => (value === undefined ? [] : [value]);
  checkOutputs(flags, [...given(argument), ...given(link)]);
  const [setup] = (await loadSetups(given(argument), given(link), flags)) as [Setup];
  const { scenario } = setup;

  // A user's controller that the scenario names goes where it is named. Any other replaces the one under test.
  const loaded = await Promise.all(controllerArguments.map(loadController));
  const names = controllerNames(scenario);
  const unplaced = loaded.filter(({ named }) => !names.some((name) => Object.hasOwn(named, name)));
  if (unplaced.length > 1) {
    throw new Error(
      'only one --controller can replace the scenario\'s; name the others in its flows, or use "compare"',
    );
  }
  const changes: Partial<Scenario> = {
    seed: flags.seed ?? scenario.seed,
    series: flags.series ?? (wantsCharts(flags) ? chartInterval(scenario) : scenario.series),
    flows: unplaced[0] ? withController(setup, unplaced[0].factory) : scenario.flows,
  };
  if (flags.series !== undefined) checkingFlag('--series', () => parseScenario({ ...scenario, ...changes }));

  const progress = await startProgress(setup.name, 1000 * estimateRun(scenario).cpuSeconds);
  const result = await runSetup(setup, changes, loaded, progress.update).finally(progress.stop);
  await deliver(flags, runViews(setup, result, flags.series !== undefined));
}
