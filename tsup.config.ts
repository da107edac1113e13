import { defineConfig, type Options } from 'tsup';
import { drawingScript } from './packages/cli/src/charts/bundle.js';

const library = {
  index: 'packages/index.ts',
  media: 'packages/media/src/index.ts',
  models: 'packages/models/src/index.ts',
  node: 'packages/node/src/index.ts',
  sim: 'packages/node/src/sim.ts',
  'sim-browser': 'packages/sim/src/index.ts',
};

const command = { cli: 'packages/cli/src/main.ts', 'cli-worker': 'packages/cli/src/threads/worker.ts' };

/** Puts the finished chart script in place of the module that bundles it. */
const prebuiltCharts: NonNullable<Options['esbuildPlugins']>[number] = {
  name: 'prebuilt-charts',
  setup(build): void {
    build.onLoad({ filter: /charts[\\/]bundle\.ts$/ }, async () => ({
      contents: `export const drawingScript = async () => ${JSON.stringify(await drawingScript())};`,
    }));
  },
};

const common = { target: 'es2022', splitting: true, removeNodeProtocol: false, silent: true };

export default defineConfig([
  {
    ...common,
    format: 'esm',
    entry: { ...library, ...command },
    dts: { entry: library },
    esbuildPlugins: [prebuiltCharts],
  },
  { ...common, format: 'cjs', entry: library, dts: true },
]);
