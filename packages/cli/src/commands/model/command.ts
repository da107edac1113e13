import { Command } from 'commander';
import { lossText, queueText, wholeNumber } from '../../options/values.js';
import { checkOutputs, deliver, type OutputOptions, withOutputOptions } from '../../report/output.js';
import type { PathOptions } from './from-options.js';

interface Options extends OutputOptions, PathOptions {
  readonly flow?: string;
  readonly block: number;
}

const PATH_OPTIONS = ['rtt', 'rate', 'loss', 'burst', 'queue', 'flows', 'packetBytes', 'delayedAcks'] as const;

async function action(file: string | undefined, options: Options): Promise<void> {
  const { predict } = await import('./predict.js');
  const { pathViews, runViews } = await import('./views.js');
  checkOutputs(options, file === undefined ? [] : [file]);

  if (file === undefined) {
    if (options.flow !== undefined) throw new Error('--flow picks a flow of a result file; name the file too');
    const { pathFromOptions } = await import('./from-options.js');
    return deliver(options, pathViews(predict(pathFromOptions(options), options.block)));
  }
  if (PATH_OPTIONS.some((key) => options[key] !== undefined)) {
    throw new Error(`"${file}" was taken for a result file, which gives the path; give a file or a path, not both`);
  }
  const { pathsFromResult } = await import('./from-result.js');
  const paths = await pathsFromResult(file, options.flow);
  return deliver(options, runViews(paths.map((path) => predict(path, options.block))));
}

export function modelCommand(): Command {
  const command = new Command('model')
    .description("predict a path's TCP-friendly rate, safe slow-start threshold and best FEC")
    .argument('[result]', 'the JSON of "paceline simulate", in place of a path')
    .option('--flow <name>', 'of the result, by name or by number from 1 (default: all)')
    .option('--block <packets>', 'data packets in a block of FEC', wholeNumber(1, 255), 20)
    .optionsGroup('Path:')
    .option('--rtt <time>', 'the round trip with empty queues, such as 50ms')
    .option('--bitrate, --rate <bitrate>', 'of the bottleneck, such as 10Mbps')
    .option('--loss <share>', 'packets lost other than to congestion, such as 1% or 0.01', lossText)
    .option('--burst <packets>', 'the mean run of lost packets (default: independent losses)')
    .option('--queue <size>', 'in packets, or such as 100ms or 64kB (default: one round trip)', queueText)
    .option('--flows <n>', 'how many share the link (default: 1)', wholeNumber(1, 10_000))
    .option('--packet-bytes <n>', 'on the wire (default: 1200)', wholeNumber(40, 65_535))
    .option('--delayed-acks', 'the receiver acknowledges every second packet')
    .addHelpText(
      'after',
      `
Examples:
  paceline model --rtt 80ms --rate 10Mbps --loss 1% --burst 2
  paceline model result.json --html model.html`,
    );
  return withOutputOptions(command).action(action);
}
