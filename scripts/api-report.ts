// Compares the built declarations with the reports in api/, or with --update rewrites the reports.
import { resolve } from 'node:path';
import { Extractor, ExtractorConfig, ExtractorLogLevel } from '@microsoft/api-extractor';

const ENTRIES: readonly string[] = ['index', 'media', 'models', 'node', 'sim'];
const isUpdate: boolean = process.argv.includes('--update');

function isCurrent(entry: string): boolean {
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
        reportFolder: resolve('api'),
        reportTempFolder: resolve('.cache/api'),
        includeForgottenExports: true,
      },
      messages: {
        extractorMessageReporting: { default: { logLevel: ExtractorLogLevel.None } },
        tsdocMessageReporting: { default: { logLevel: ExtractorLogLevel.None } },
      },
    },
  });
  const { apiReportChanged } = Extractor.invoke(config, { localBuild: isUpdate, printApiReportDiff: !isUpdate });
  return isUpdate || !apiReportChanged;
}

const stale: string[] = ENTRIES.filter((entry) => !isCurrent(entry));
if (stale.length > 0) {
  console.error(`The public API changed in ${stale.join(', ')}. If it breaks no program, run: npm run api -- --update`);
  process.exitCode = 1;
}
