import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path: string): string => fileURLToPath(new URL(`packages/${path}`, import.meta.url));
const slow = '**/*.slow.test.ts';
const realTime = '**/*.real.test.ts';

export default defineConfig({
  resolve: {
    alias: [
      { find: /^paceline$/, replacement: source('index.ts') },
      { find: /^paceline\/sim$/, replacement: source('node/src/sim.ts') },
      { find: /^paceline\/(\w+)$/, replacement: source('$1/src/index.ts') },
    ],
  },
  test: {
    testTimeout: 60_000,
    hookTimeout: 60_000,
    projects: [
      {
        extends: true,
        test: {
          name: 'virtual',
          include: ['{packages,test}/**/*.test.ts'],
          exclude: [slow, realTime, '**/node_modules/**'],
          isolate: false,
          maxWorkers: '100%',
          sequence: { groupOrder: 0 },
        },
      },
      {
        extends: true,
        test: {
          name: 'slow',
          include: [`{packages,test}/${slow}`],
          isolate: false,
          maxWorkers: '100%',
          sequence: { groupOrder: 1 },
        },
      },
      {
        // Real transports run afterwards and one at a time, so that they measure the link and not a busy processor.
        extends: true,
        test: { name: 'real', include: [`{packages,test}/${realTime}`], maxWorkers: 1, sequence: { groupOrder: 2 } },
      },
    ],
  },
});
