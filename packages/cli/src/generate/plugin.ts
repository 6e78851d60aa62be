// The protocol of protoc's plugins, which buf speaks too: a request on standard input, and a response on standard output.

import { buffer } from 'node:stream/consumers';
import { create, fromBinary, toBinary } from '@bufbuild/protobuf';
import {
  type CodeGeneratorRequest,
  CodeGeneratorRequestSchema,
  CodeGeneratorResponseSchema,
  Edition,
  CodeGeneratorResponse_Feature as Feature,
  FileDescriptorProtoSchema,
} from '@bufbuild/protobuf/wkt';
import { messageOf } from '@switchyard/core/internal';
import { type GenerateOptions, generateFromDescriptors } from '@switchyard/protobuf/internal';
import { Command } from 'commander';
import { EXIT_USAGE } from '../failure.js';
import type { Terminal } from '../terminal.js';
import { addGenerateFlags } from './flags.js';

const USAGE = [
  'protoc-gen-switchyard is a plugin, which protoc or buf runs: protoc --switchyard_out=DIR FILE...',
  'To do without them: switchyard generate --out DIR FILE...',
];

/** Answers one request, and returns the exit code. */
export async function runPlugin(args: readonly string[], terminal: Terminal): Promise<number> {
  const request = args.length > 0 || terminal.stdin.isTTY ? undefined : decodeRequest(await buffer(terminal.stdin));
  if (request === undefined) {
    terminal.note(USAGE);
    return EXIT_USAGE;
  }
  const response = create(CodeGeneratorResponseSchema, {
    supportedFeatures: BigInt(Feature.PROTO3_OPTIONAL | Feature.SUPPORTS_EDITIONS),
    minimumEdition: Edition.EDITION_PROTO2,
    maximumEdition: Edition.EDITION_2024,
    ...outcomeOf(request),
  });
  terminal.stdout.write(toBinary(CodeGeneratorResponseSchema, response));
  return 0;
}

function decodeRequest(bytes: Uint8Array): CodeGeneratorRequest | undefined {
  try {
    return bytes.length === 0 ? undefined : fromBinary(CodeGeneratorRequestSchema, bytes);
  } catch {
    return undefined;
  }
}

function outcomeOf(request: CodeGeneratorRequest): { file: { name: string; content: string }[] } | { error: string } {
  try {
    const descriptors = request.protoFile.map((file) => toBinary(FileDescriptorProtoSchema, file));
    const files = generateFromDescriptors(descriptors, parseParameter(request.parameter));
    return { file: files.map(({ path, text }) => ({ name: path, content: text })) };
  } catch (error) {
    return { error: messageOf(error) };
  }
}

/** The options are the flags of `switchyard generate` without their dashes, as in `js,longs=bigint`. */
function parseParameter(parameter: string): GenerateOptions {
  const command = addGenerateFlags(new Command())
    .exitOverride()
    .configureOutput({ outputError: () => {} });
  const given = parameter.split(',').flatMap((each) => (each.trim() === '' ? [] : `--${each.trim()}`));
  const [unknown] = command.parseOptions(given).unknown;
  if (unknown === undefined) return command.opts();
  const known = command.options.map(({ long = '', required }) => long.slice(2) + (required ? '=...' : ''));
  throw new Error(`There is no option "${unknown.slice(2)}". There are: ${known.join(', ')}`);
}
