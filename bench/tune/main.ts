// Searches for glide's tuned values on a folder of traces, and reports on every third one, which it holds back.
//   npm run tune -- FOLDER [--rounds 2] [--seconds 60]
import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { checkInteger } from '@paceline/core';
import { simulate } from 'paceline/sim';
import { TUNING, type Tuning } from '../../packages/controllers/src/glide/tuning.js';
import { formatTable, megabits, percent } from '../support/table.js';
import { type Score, scoreOf } from './score.js';

const HOLD_BACK_EVERY = 3;
/** Each round tries every value this factor up and down, and the next round takes the square root. */
const FIRST_STEP = 1.4;
/** A smaller gain is the luck of these traces. */
const LEAST_GAIN = 0.005;

function tracesIn(folder: string): string[] {
  const paths = readdirSync(folder)
    .sort()
    .map((name) => resolve(folder, name));
  return paths.filter((trace) => {
    try {
      simulate({ duration: '100ms', warmup: '0s', link: { trace }, flows: [{ controller: 'glide' }] });
      return true;
    } catch (error) {
      console.error(`Left out: ${(error as Error).message.split('\n')[0]}`);
      return false;
    }
  });
}

/** Coordinate descent, from the values that ship. */
function search(rounds: number, score: (tuning: Tuning) => number): Tuning {
  let best = { tuning: TUNING, value: score(TUNING) };
  for (let round = 0; round < rounds; round++) {
    const step = FIRST_STEP ** (0.5 ** round);
    for (const name of Object.keys(TUNING) as (keyof Tuning)[]) {
      for (const factor of [step, 1 / step]) {
        const tuning = { ...best.tuning, [name]: Number((best.tuning[name] * factor).toPrecision(2)) };
        const value = score(tuning);
        console.error(`${name} ${tuning[name]}: ${(value - best.value).toFixed(3)}`);
        if (value < best.value + LEAST_GAIN) continue;
        best = { tuning, value };
        break;
      }
    }
  }
  return best.tuning;
}

const rowsOf = (labels: readonly string[], { ideal, policy }: Score): string[][] =>
  Object.entries({ ideal, policy }).map(([encoder, { onTimeBitrate, missedShare, encoderCov }]) => [
    ...labels,
    encoder,
    megabits(onTimeBitrate),
    percent(missedShare, 1),
    encoderCov.toFixed(2),
  ]);

function main(): void {
  const { values, positionals } = parseArgs({
    options: { rounds: { type: 'string', default: '2' }, seconds: { type: 'string', default: '60' } },
    allowPositionals: true,
  });
  const rounds = checkInteger('--rounds', Number(values.rounds), 0, 20);
  const seconds = checkInteger('--seconds', Number(values.seconds), 5, 3600);
  const [folder] = positionals;
  if (folder === undefined) throw new Error('name a folder of traces: npm run tune -- FOLDER');
  const traces = tracesIn(folder);
  if (traces.length < HOLD_BACK_EVERY)
    throw new Error(`${folder} has ${traces.length} traces; it takes ${HOLD_BACK_EVERY}`);
  const heldBack = traces.filter((_, index) => (index + 1) % HOLD_BACK_EVERY === 0);
  const searched = traces.filter((trace) => !heldBack.includes(trace));

  const found = rounds > 0 ? search(rounds, (tuning) => scoreOf(tuning, searched, seconds).value) : TUNING;
  const tunings = found === TUNING ? { shipped: TUNING } : { shipped: TUNING, found };
  const rows = Object.entries({ searched, 'held back': heldBack }).flatMap(([set, paths]) =>
    Object.entries(tunings).flatMap(([name, tuning]) => rowsOf([set, name], scoreOf(tuning, paths, seconds))),
  );
  console.log(formatTable(['Traces', 'Values', 'Encoder', 'On time', 'Missed', 'CoV'], rows, 3));
  if (found !== TUNING)
    console.log(`\nFor packages/controllers/src/glide/tuning.ts:\n${JSON.stringify(found, undefined, 2)}`);
}

try {
  main();
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
