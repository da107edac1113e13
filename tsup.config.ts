import { defineConfig } from 'tsup';

const library = {
  index: 'packages/index.ts',
  media: 'packages/media/src/index.ts',
  models: 'packages/models/src/index.ts',
  node: 'packages/node/src/index.ts',
  sim: 'packages/node/src/sim.ts',
  'sim-browser': 'packages/sim/src/index.ts',
};

const common = { target: 'es2022', splitting: true, removeNodeProtocol: false, silent: true };

export default defineConfig([
  { ...common, format: 'esm', entry: { ...library, cli: 'packages/cli/src/main.ts' }, dts: { entry: library } },
  { ...common, format: 'cjs', entry: library, dts: true },
]);
