// npm run bench [NAME...]. Each benchmark has a process of its own, so that none warms or litters it for another.
import { spawnSync } from 'node:child_process';
import { cpus } from 'node:os';

const BENCHMARKS: Readonly<Record<string, readonly string[]>> = {
  datagram: [],
  sessions: ['--expose-gc'],
  broadcast: ['scripts/node24.mjs'],
  simulator: [],
  http3: ['scripts/node24.mjs'],
  bundle: [],
  repair: [],
  recording: [],
  replay: [],
};

const names: string[] = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
const unknown: string | undefined = names.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}"; choose from ${Object.keys(BENCHMARKS).join(', ')}`);
  process.exit(2);
}

console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}`);
for (const name of names) {
  console.log(`\n${name}`);
  const { status } = spawnSync(process.execPath, [...(BENCHMARKS[name] ?? []), '--import', 'tsx', `bench/${name}.ts`], {
    stdio: 'inherit',
    env: { ...process.env, TSX_TSCONFIG_PATH: 'bench/tsconfig.built.json' },
  });
  if (status !== 0) process.exitCode = 1;
}
