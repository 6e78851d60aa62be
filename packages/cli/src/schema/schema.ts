import type { DescEnum, DescExtension, DescMessage, DescMethod, DescService, Registry } from '@bufbuild/protobuf';
import { bytesCodec, type Method } from '@switchyard/core';
import { messageOf } from '@switchyard/core/internal';
import { loadProto, repairDescriptors } from '@switchyard/protobuf';
import { registryFrom } from '@switchyard/protobuf/internal';
import type { Command } from 'commander';
import { checkingInput, usageFailure } from '../failure.js';
import { listOption } from '../flags.js';
import type { Remote } from '../remote.js';
import { ReflectionSource } from './reflection.js';

export interface SchemaFlags {
  readonly proto?: readonly string[];
  readonly include?: readonly string[];
}

/** Where descriptors come from. */
export interface DescriptorSource {
  serviceNames(): Promise<readonly string[]>;
  /** All the files known so far, after looking for the one that declares `symbol`. */
  filesWith(symbol: string): Promise<readonly Uint8Array[]>;
}

export type Declaration = DescService | DescMessage | DescEnum | DescExtension;

export function addSchemaFlags(command: Command): Command {
  return command
    .optionsGroup('Schema (without these, the server is asked through reflection):')
    .addOption(listOption('--proto <file>', 'a .proto file to read'))
    .addOption(listOption('-I, --include <folder>', 'a folder in which to look for those files and their imports'));
}

export async function openSchema(remote: Remote, { proto, include }: SchemaFlags): Promise<Schema> {
  if (proto === undefined) {
    if (include !== undefined) throw usageFailure('-I only says where to look: name a file with --proto as well');
    return new Schema(new ReflectionSource(remote));
  }
  // Only descriptors are used, and names as they are written never clash.
  const loaded = await checkingInput(() => loadProto(proto, { includeDirs: include, keepCase: true }));
  return new Schema({ serviceNames: async () => loaded.serviceNames, filesWith: async () => loaded.descriptors() });
}

/** Finds services and types by name, loading their descriptors when they are first needed. */
export class Schema {
  readonly #source: DescriptorSource;
  /** What has been loaded so far. */
  registry: Registry = toRegistry([]);

  constructor(source: DescriptorSource) {
    this.#source = source;
  }

  async serviceNames(): Promise<string[]> {
    return (await this.#source.serviceNames()).toSorted();
  }

  async find(name: string): Promise<Declaration | undefined> {
    if (this.registry.get(name) === undefined) this.registry = toRegistry(await this.#source.filesWith(name));
    return this.registry.get(name);
  }

  async service(name: string): Promise<DescService> {
    const found = await this.find(name);
    if (found?.kind === 'service') return found;
    const names = await this.serviceNames();
    if (names.includes(name)) throw usageFailure(`The server does not describe ${name}: give its file with --proto`);
    const known = `The services are: ${names.join(', ') || 'none'}`;
    throw usageFailure(`No service named "${name}" is known. ${known}. For another, give its file with --proto`);
  }

  /** `name` is `package.Service/Method`, or has a dot in place of the slash. */
  async method(name: string): Promise<DescMethod> {
    const [serviceName, methodName] = splitMember(name);
    if (serviceName === '') throw usageFailure(`Write the method as package.Service/Method, not "${name}"`);
    const { methods } = await this.service(serviceName);
    const method = methods.find((each) => each.name === methodName);
    if (method !== undefined) return method;
    const names = methods.map((each) => each.name).join(', ') || 'none';
    throw usageFailure(`${serviceName} has no method named "${methodName}". Its methods are: ${names}`);
  }
}

export function splitMember(name: string): [owner: string, member: string] {
  const [, owner = '', member = name] = /^[./]?(.*)[./]([^./]*)$/.exec(name) ?? [];
  return [owner, member];
}

export function takesStream({ proto }: DescMethod): boolean {
  return proto.clientStreaming;
}

/** The method with its messages as bytes. */
export function toRawMethod({ parent, name, proto }: DescMethod): Method {
  return {
    path: `/${parent.typeName}/${name}`,
    requestStream: proto.clientStreaming,
    responseStream: proto.serverStreaming,
    requestCodec: bytesCodec,
    responseCodec: bytesCodec,
  };
}

function toRegistry(descriptors: readonly Uint8Array[]): Registry {
  try {
    return registryFrom(repairDescriptors(descriptors));
  } catch (cause) {
    throw new Error(`The descriptors cannot be used: ${messageOf(cause)}`, { cause });
  }
}
