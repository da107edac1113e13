import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const NOTICES = {
  echarts: ['NOTICE', 'LICENSE', 'licenses/LICENSE-d3'],
  zrender: ['LICENSE'],
};

function licenceComment(): string {
  const require = createRequire(import.meta.url);
  const texts = Object.entries(NOTICES).flatMap(([name, files]) => {
    const folder = dirname(require.resolve(`${name}/package.json`));
    return files.map((file) => `${name}/${file}\n\n${readFileSync(join(folder, file), 'utf8')}`);
  });
  return `/*! ${texts.join('\n\n').replaceAll('*/', '* /')} */`;
}

/**
 * draw.ts and the parts of ECharts that it uses, as a script that defines `draw`. The build replaces this module with
 * its result, so the published package needs neither ECharts nor esbuild.
 */
export async function drawingScript(): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('draw.ts', import.meta.url))],
    bundle: true,
    minify: true,
    write: false,
    globalName: 'draw',
    target: 'es2022',
    define: { 'process.env.NODE_ENV': '"production"' },
    legalComments: 'eof',
    banner: { js: licenceComment() },
  });
  return outputFiles.map((file) => file.text).join('');
}
