import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin } from 'esbuild';

const FOLDER = 'dist/licenses';

/** Ships the licence of every library that the build takes in, as those licences ask. */
export const notices: Plugin = {
  name: 'notices',
  setup(build): void {
    build.initialOptions.metafile = true;
    build.onEnd(({ metafile }) => {
      const inputs = Object.keys(metafile?.inputs ?? {});
      const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
      mkdirSync(FOLDER, { recursive: true });
      for (const folder of folders) {
        const { name } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
        const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copyright)/i.test(file));
        if (files.length === 0) throw new Error(`${name} has no licence file to ship`);
        const texts = files.map((file) => readFileSync(join(folder, file), 'utf8'));
        writeFileSync(join(FOLDER, `${name.replace('@', '').replace('/', '-')}.txt`), texts.join('\n'));
      }
    });
  },
};
