import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

const pages = [
  'README.md',
  ...readdirSync('docs', { recursive: true })
    .filter((path) => path.endsWith('.md'))
    .map((path) => join('docs', path)),
];
const read = (path) => readFileSync(path, 'utf8');
const prose = (path) => read(path).replace(/^```[\s\S]*?^```/gm, '');
const anchorsOf = (path) =>
  [...prose(path).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

test('every TypeScript sample type-checks on its own', () => {
  const samples = new Map(
    pages.flatMap((page) =>
      [...read(page).matchAll(/^```ts\n([\s\S]*?)^```/gm)].map(([, code], index) => [
        resolve(`${page}.sample${index + 1}.ts`),
        `${code}\nexport {};`,
      ]),
    ),
  );
  expect(samples.size).toBeGreaterThan(10);
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, resolve('.'));
  Object.assign(options, { noUnusedLocals: false, noUnusedParameters: false });
  const host = { ...ts.createCompilerHost(options) };
  const { getSourceFile } = host;
  host.getSourceFile = (path, target) =>
    samples.has(path) ? ts.createSourceFile(path, samples.get(path), target) : getSourceFile(path, target);
  const program = ts.createProgram([...samples.keys()], options, host);
  const problems = [...samples.keys()]
    .map((path) => program.getSourceFile(path))
    .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)]);
  expect(ts.formatDiagnostics(problems, host)).toBe('');
});

const { files } = JSON.parse(read('package.json'));
const isShipped = (path) => [...files, 'README.md', 'LICENSE'].includes(path.split(sep)[0]);

test.each([...pages, 'CONTRIBUTING.md'])('the links of %s lead somewhere, also in the installed package', (page) => {
  const broken = [...prose(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, file, anchor]) => {
    const path = file ? join(dirname(page), file) : page;
    return !existsSync(path) || !isShipped(path) || (anchor !== undefined && !anchorsOf(path).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the README's table has every page", () => {
  expect(pages.slice(1).filter((page) => !read('README.md').includes(`(${page})`))).toEqual([]);
});

test('the manual stays under 30,000 words', () => {
  expect(pages.flatMap((page) => read(page).match(/\S+/g)).length).toBeLessThan(30_000);
});
