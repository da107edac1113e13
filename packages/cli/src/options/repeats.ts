import type { Command } from 'commander';
import { collect } from './values.js';

/** Left alone, commander keeps the last value of an option and drops the others in silence. */
export function refusingRepeats(command: Command): Command {
  for (const option of command.options) {
    if (option.isBoolean() || option.variadic || option.parseArg === collect) continue;
    let first: string | undefined;
    command.on(`option:${option.name()}`, (value: string | null) => {
      first ??= value ?? undefined;
      if (value === null || value === first) return;
      const hint = command.name() === 'simulate' && option.long === '--link' ? ', or use "paceline compare"' : '';
      throw new Error(`${option.long} is given twice, as "${first}" and as "${value}"; keep one${hint}`);
    });
  }
  return command;
}
