import { type Command, InvalidArgumentError, Option } from 'commander';

/** The flags that make up `GenerateOptions`. The plugin for protoc takes them as its options. */
export function addGenerateFlags(command: Command): Command {
  return command
    .option('--js', 'write ES modules and their .d.ts files, in place of TypeScript')
    .option('--keep-case', 'keep field names as they are written, in place of lowerCamelCase')
    .addOption(formOption('--longs <form>', 'how 64-bit integers arrive', ['String', 'BigInt', 'Number']))
    .addOption(formOption('--enums <form>', 'how enum values arrive', ['String', 'Number']))
    .option('--no-defaults', 'do not fill in the fields that were not sent')
    .option('--no-oneofs', 'give a oneof no property that names its member')
    .option('--strict', 'refuse to send a message that has a key which is not one of its fields')
    .option('--runtime <module>', 'what the code imports (default: @switchyard/grpc/wire)');
}

function formOption(flags: string, description: string, forms: readonly string[]): Option {
  const listed = forms.join(', ').toLowerCase();
  return new Option(flags, `${description}: ${listed} (default: string)`).argParser((text) => {
    const form = forms.find((each) => each.toLowerCase() === text.toLowerCase());
    if (form === undefined) throw new InvalidArgumentError(`Give one of ${listed}.`);
    return form;
  });
}
