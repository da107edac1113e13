// Every library but eventemitter3 is built into dist/, where the parts that we use take a tenth of their packages' size.
import type { Plugin } from 'esbuild';
import { defineConfig, type Options } from 'tsup';
import { drawingScript } from './packages/charts/src/bundle.js';
import { notices } from './scripts/notices.js';
import { arrangeChunk } from './scripts/shrink/arrange.js';
import { shrinkPlugin } from './scripts/shrink/plugin.js';

const entries = {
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

/** selfsigned needs `require`, which a module has not, so it gets a CommonJS file that all the formats share. */
const sharedSelfsigned = (path: string): Plugin => ({
  name: 'shared-selfsigned',
  setup(build): void {
    build.onResolve({ filter: /^selfsigned$/ }, () => ({ path, external: true }));
  },
});

const common = { target: 'es2022', splitting: true, removeNodeProtocol: false, silent: true };

const library: Options = {
  ...common,
  entry: entries,
  // Lets constants be folded into their uses, which an application's bundler cannot do once they are `var`.
  minifySyntax: true,
  // No chunk has side effects, and a bundler warns of an import that could only be there for them.
  plugins: [
    {
      name: 'no-bare-imports',
      renderChunk: (code) => ({ code: code.replace(/^import "\.\/chunk-\w+\.js";\n/gm, '') }),
    },
    {
      name: 'arrange',
      renderChunk(code: string): { code: string } | undefined {
        const isShrunk = /^\/\/ packages\/(core|controllers)\//m.test(code);
        return this.format === 'esm' && isShrunk ? { code: arrangeChunk(code) } : undefined;
      },
    },
  ],
  esbuildPlugins: [sharedSelfsigned('./selfsigned.cjs'), notices, shrinkPlugin()],
};

const selfsigned: Options = {
  ...common,
  format: 'cjs',
  splitting: false,
  entry: { selfsigned: 'scripts/selfsigned.ts' },
  esbuildPlugins: [notices],
};

/** Built apart from the library, because the CommonJS packages in it need a `require` that a browser cannot give. */
const command: Options = {
  ...common,
  format: 'esm',
  entry: {
    cli: 'packages/cli/src/main.ts',
    'cli/trial-worker': 'packages/cli/src/commands/compare/trial-worker.ts',
    'cli/reproduction-worker': 'packages/cli/src/commands/reproduce/reproduction-worker.ts',
  },
  banner: {
    js: "import { createRequire as __requireAt } from 'node:module'; const require = __requireAt(import.meta.url);",
  },
  esbuildPlugins: [prebuiltCharts, sharedSelfsigned('../selfsigned.cjs'), notices],
  esbuildOptions(options): void {
    options.chunkNames = 'cli/[name]-[hash]';
  },
};

// Declarations take most of a build's time, so scripts/ready.mjs asks for them, once, only when they are needed.
export default defineConfig([
  { ...library, format: 'esm', dts: process.env.PACELINE_DECLARATIONS === 'true' },
  // `treeshake` has Rollup make the CommonJS chunks. The default turns each `?.` into a slow call.
  { ...library, format: 'cjs', treeshake: true },
  selfsigned,
  command,
]);
