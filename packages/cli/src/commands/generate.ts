import { type GenerateOptions, generateFromFiles, writeGenerated } from '@switchyard/protobuf/internal';
import { Command } from 'commander';
import { checkingInput } from '../failure.js';
import { listOption } from '../flags.js';
import { addGenerateFlags } from '../generate/flags.js';

interface Flags extends GenerateOptions {
  readonly include?: string[];
  readonly out: string;
}

export function generateCommand(): Command {
  const command = new Command('generate')
    .description('write TypeScript types, codecs and services for .proto files')
    .argument('<files...>', 'the .proto files; those that they import are generated too')
    .requiredOption('-o, --out <dir>', 'the folder to write to: a/b.proto becomes <dir>/a/b.ts')
    .addOption(listOption('-I, --include <dir>', 'a folder in which files and their imports are looked for'))
    .action(async (files: string[], { include = [], out, ...options }: Flags) => {
      writeGenerated(out, await checkingInput(() => generateFromFiles(files, include, options)));
    });
  return addGenerateFlags(command);
}
