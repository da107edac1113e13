import { Command, InvalidArgumentError, Option } from 'commander';
import { LINK_HELP, withLinkOptions } from '../../options/scenario.js';
import { HIGHEST_SEED, oneOf, wholeNumber } from '../../options/values.js';
import type { Address } from './action.js';

function address(lowestPort: number): (text: string) => Address {
  return (text) => {
    const [, bracketed, plain, digits] = /^(?:(?:\[(.+)\]|([^:]*)):)?(\d+)$/.exec(text) ?? [];
    const port = Number(digits);
    if (port >= lowestPort && port <= 65_535) return { host: bracketed ?? (plain || undefined), port };
    throw new InvalidArgumentError('Give a port, such as 4433, or a host and a port, such as 127.0.0.1:4433.');
  };
}

export function linkCommand(): Command {
  const command = new Command('link')
    .description('put an emulated link in front of a local UDP server, in real time')
    .argument('<server>', 'its port, or host:port', address(1))
    .option('--listen <port>', 'where clients connect; also host:port (default: a free port of 127.0.0.1)', address(0))
    .option('-l, --link <link>', `${LINK_HELP} (default: wired)`)
    .addOption(
      new Option('-s, --scenario <scenario>', 'take the link of this file or built-in scenario').conflicts('link'),
    );
  return withLinkOptions(command)
    .addOption(
      oneOf(new Option('--sender <end>', "whose packets take the link's forward direction"), [
        'client',
        'server',
      ]).default('client'),
    )
    .option('--seed <n>', '(default: 1)', wholeNumber(0, HIGHEST_SEED))
    .option('--duration <time>', 'stop after this long (default: at Ctrl-C)')
    .option('--json', 'print a line of JSON on listening, each second, and at the end')
    .addHelpText(
      'after',
      `
Examples:
  paceline link 4433 --listen 4434 --link lte --sender server
  paceline link 4433 --link 5Mbps --delay 20ms --loss 1%`,
    )
    .action(async (server, flags) => (await import('./action.js')).linkAction(server, flags));
}
