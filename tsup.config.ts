import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin } from 'esbuild';
import { defineConfig, type Options } from 'tsup';
import { drawingScript } from './packages/charts/src/bundle.js';

const library = {
  index: 'packages/index.ts',
  media: 'packages/media/src/index.ts',
  models: 'packages/models/src/index.ts',
  node: 'packages/node/src/index.ts',
  qlog: 'packages/qlog/src/index.ts',
  sim: 'packages/node/src/sim.ts',
  'sim-browser': 'packages/sim/src/index.ts',
};

/** Puts the finished chart script in place of the module that bundles it. */
const prebuiltCharts: Plugin = {
  name: 'prebuilt-charts',
  setup(build): void {
    build.onLoad({ filter: /charts[\\/]src[\\/]bundle\.ts$/ }, async () => ({
      contents: `export const drawingScript = async () => ${JSON.stringify(await drawingScript())};`,
    }));
  },
};

/** zod's sources carry no notice, and its licence asks for one in every copy. */
const zodNotice: Plugin = {
  name: 'zod-notice',
  setup(build): void {
    build.onLoad({ filter: /zod[\\/]v4[\\/]core[\\/]core\.js$/ }, ({ path }) => ({
      contents: `/*! ${readFileSync(join(path, '../../../LICENSE'), 'utf8')} */\n${readFileSync(path, 'utf8')}`,
    }));
  },
};

const common = { target: 'es2022', splitting: true, removeNodeProtocol: false, silent: true };

/** Built apart from the library so that it can hold zod, whose hundred modules take longer to load than a short run. */
const command: Options = {
  ...common,
  format: 'esm',
  entry: {
    cli: 'packages/cli/src/main.ts',
    'cli/trial-worker': 'packages/cli/src/commands/compare/trial-worker.ts',
    'cli/reproduction-worker': 'packages/cli/src/commands/reproduce/reproduction-worker.ts',
  },
  noExternal: ['zod'],
  esbuildPlugins: [prebuiltCharts, zodNotice],
  esbuildOptions(options): void {
    options.chunkNames = 'cli/[name]-[hash]';
  },
};

// Declarations take most of a build's time, so scripts/ready.mjs asks for them, once, only when they are needed.
export default defineConfig([
  { ...common, format: 'esm', entry: library, dts: process.env.PACELINE_DECLARATIONS === 'true' },
  // `treeshake` has Rollup make the CommonJS chunks. The default turns each `?.` into a slow call.
  { ...common, format: 'cjs', entry: library, treeshake: true },
  command,
]);
