// Runs the property tests for longer, then searches for the dearest datagram. The seed is new unless one is given:
// npm run fuzz -- [--scale 100] [--seed N]
import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { parseArgs } from 'node:util';
import { reportDearestDatagrams } from './dearest-datagram.js';

const { scale, seed } = parseArgs({
  options: { scale: { type: 'string', default: '100' }, seed: { type: 'string', default: String(randomInt(2 ** 31)) } },
}).values;

if (/^[1-9]\d*$/.test(scale) && /^\d+$/.test(seed)) {
  console.log(`To repeat this run: npm run fuzz -- --scale ${scale} --seed ${seed}`);
  const { status } = spawnSync('npx --no vitest run --project virtual --testTimeout 0 .fuzz.test', {
    shell: true,
    stdio: 'inherit',
    env: { ...process.env, FUZZ_SCALE: scale, FUZZ_SEED: seed },
  });
  reportDearestDatagrams(Number(seed), Number(scale));
  process.exitCode = status ?? 1;
} else {
  console.error(`--scale must be a whole number from 1 and --seed one from 0, got ${scale} and ${seed}`);
  process.exitCode = 2;
}
