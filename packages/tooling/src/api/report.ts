// Compares the built declarations of @switchyard/grpc with the committed report; with --update, rewrites the report.
import { mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type * as ApiExtractor from '@microsoft/api-extractor';
import { exportedModules } from '../build/entries.js';
import { repositoryRoot, rootPackage } from '../workspace.js';

// It finds its own files on disk, so it cannot be bundled with this program.
const { Extractor, ExtractorConfig, CompilerState }: typeof ApiExtractor = createRequire(import.meta.url)(
  '@microsoft/api-extractor',
);

const names = Object.keys(exportedModules(rootPackage()));
const declarationsOf = (name: string): string => join(repositoryRoot, 'dist', `${name}.d.ts`);
const reportFolder = join(repositoryRoot, 'packages/bundle/api');
const quiet = { default: { logLevel: 'none' as ApiExtractor.ExtractorLogLevel } };

function configFor(name: string): ApiExtractor.ExtractorConfig {
  return ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(repositoryRoot, 'package.json'),
    configObject: {
      projectFolder: repositoryRoot,
      mainEntryPointFilePath: declarationsOf(name),
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: { module: 'nodenext', target: 'es2022', types: [] },
          files: [declarationsOf(name)],
        },
      },
      apiReport: {
        enabled: true,
        includeForgottenExports: true,
        reportFileName: name,
        reportFolder,
        reportTempFolder: join(repositoryRoot, 'node_modules/.cache/switchyard/api'),
      },
      messages: { extractorMessageReporting: quiet, tsdocMessageReporting: quiet },
    },
  });
}

mkdirSync(reportFolder, { recursive: true });
const localBuild = process.argv.includes('--update');
const compilerState = CompilerState.create(configFor('index'), { additionalEntryPoints: names.map(declarationsOf) });
const changed = names.filter(
  (name) =>
    !Extractor.invoke(configFor(name), { localBuild, compilerState, printApiReportDiff: !localBuild }).succeeded,
);
if (changed.length > 0) {
  console.error(`The API of ${changed.join(', ')} differs from its report. If you mean it: npm run api -- --update`);
  process.exitCode = 1;
}
