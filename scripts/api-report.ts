// Compares the built declarations with the reports in api/, or with --update rewrites the reports.
import { copyFileSync, mkdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Extractor, ExtractorConfig, ExtractorLogLevel } from '@microsoft/api-extractor';

const ENTRIES: readonly string[] = ['index', 'media', 'models', 'node', 'qlog', 'sim'];
const isUpdate: boolean = process.argv.includes('--update');

/** Returns the path of the report. */
function writeReport(entry: string): string {
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: resolve('package.json'),
    configObject: {
      projectFolder: resolve('.'),
      mainEntryPointFilePath: resolve(`dist/${entry}.d.ts`),
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          files: [`dist/${entry}.d.ts`],
          compilerOptions: { target: 'ES2022', module: 'ESNext', moduleResolution: 'Bundler', skipLibCheck: true },
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: entry,
        reportFolder: resolve('.cache/api'),
        reportTempFolder: resolve('.cache/api/temp'),
        includeForgottenExports: true,
      },
      messages: {
        extractorMessageReporting: { default: { logLevel: ExtractorLogLevel.None } },
        tsdocMessageReporting: { default: { logLevel: ExtractorLogLevel.None } },
      },
    },
  });
  Extractor.invoke(config, {
    localBuild: true,
    messageCallback(message): void {
      message.handled = message.logLevel !== ExtractorLogLevel.Error;
    },
  });
  return `.cache/api/${entry}.api.md`;
}

/** The order of an inferred union's members differs from build to build, so order within a declaration is ignored. */
function declarationsIn(path: string): Map<string, string> {
  const withoutOrder = (text: string): string =>
    text
      .split('\n')
      .map((line) => (line.includes(' | ') ? line.split(/(\W)/).sort().join('') : line))
      .sort()
      .join('\n');
  return new Map(
    readFileSync(path, 'utf8')
      .split('\n\n')
      .map((text) => [withoutOrder(text), text]),
  );
}

mkdirSync('.cache/api', { recursive: true });
for (const entry of ENTRIES) {
  const [builtPath, keptPath] = [writeReport(entry), `api/${entry}.api.md`];
  if (isUpdate) copyFileSync(builtPath, keptPath);
  const [built, kept] = [declarationsIn(builtPath), declarationsIn(keptPath)];
  const changes = [
    ...[...kept].filter(([key]) => !built.has(key)).map(([, text]) => `Was:\n${text}`),
    ...[...built].filter(([key]) => !kept.has(key)).map(([, text]) => `Is:\n${text}`),
  ];
  if (changes.length > 0) {
    console.error(`${changes.join('\n\n')}\n\n${keptPath} differs. If that breaks no program: npm run api -- --update`);
    process.exitCode = 1;
  }
}
if (!process.exitCode) console.log('The public API is as api/ has it.');
