import { fromBinary } from '@bufbuild/protobuf';
import { type FileDescriptorProto, FileDescriptorProtoSchema } from '@bufbuild/protobuf/wkt';
import { Code, type InputOf, type OutputOf, StatusError, toCode } from '@switchyard/core';
import { messageOf } from '@switchyard/core/internal';
import { type ReflectionService, reflectionService } from '@switchyard/services';
import { QUESTION_TIMEOUT_MS, type Remote } from '../remote.js';

type Exchange = ReflectionService['methods']['serverReflectionInfo'];
type Question = InputOf<Exchange['requestCodec']>;
type Answer = OutputOf<Exchange['responseCodec']>;

const MAX_FILES = 10_000;
const MAX_DESCRIPTOR_BYTES = 64 * 1024 * 1024;

/** Asks a server for its descriptors, in whichever version of the reflection protocol it has. */
export class ReflectionSource {
  readonly #remote: Remote;
  readonly #files = new Map<string, Uint8Array>();
  readonly #askedFor = new Set<string>();
  #size = 0;
  #version: 'v1' | 'v1alpha' = 'v1';

  constructor(remote: Remote) {
    this.#remote = remote;
  }

  async serviceNames(): Promise<string[]> {
    const { listServicesResponse } = await this.#ask({ listServices: '*' });
    if (listServicesResponse === undefined) throw new Error('The server did not answer with a list of its services');
    return listServicesResponse.service.map(({ name }) => name);
  }

  async filesWith(symbol: string): Promise<Uint8Array[]> {
    // A server may leave imports out, on the grounds that they can be asked for.
    const imports = await this.#fetch({ fileContainingSymbol: symbol });
    for (const name of imports) {
      if (this.#files.has(name) || this.#askedFor.has(name)) continue;
      this.#askedFor.add(name);
      for (const further of await this.#fetch({ fileByFilename: name })) imports.add(further);
    }
    return [...this.#files.values()];
  }

  /** Keeps the files of one answer, and returns the names that they import. */
  async #fetch(question: Question): Promise<Set<string>> {
    const imports = new Set<string>();
    for (const bytes of (await this.#ask(question)).fileDescriptorResponse?.fileDescriptorProto ?? []) {
      const { name, dependency } = readDescriptor(bytes);
      if (this.#files.has(name)) continue;
      this.#files.set(name, bytes);
      this.#size += bytes.length;
      for (const each of dependency) imports.add(each);
    }
    if (Math.max(this.#files.size, this.#askedFor.size) > MAX_FILES || this.#size > MAX_DESCRIPTOR_BYTES) {
      throw new RangeError(
        `The server's schema has over ${MAX_FILES} files or ${MAX_DESCRIPTOR_BYTES} bytes: use --proto`,
      );
    }
    return imports;
  }

  /** What is not found gives an answer with nothing in it. */
  async #ask(question: Question): Promise<Answer> {
    const answer = await this.#askInEitherVersion(question);
    const { errorCode = Code.NOT_FOUND, errorMessage } = answer.errorResponse ?? {};
    if (errorCode === Code.NOT_FOUND) return answer;
    throw new StatusError(toCode(errorCode) || Code.UNKNOWN, `reflection failed: ${errorMessage}`);
  }

  async #askInEitherVersion(question: Question): Promise<Answer> {
    try {
      return await this.#call(question);
    } catch (error) {
      if (!(error instanceof StatusError) || error.code !== Code.UNIMPLEMENTED) throw error;
      if (this.#version === 'v1alpha') {
        throw new StatusError(error.code, 'the server has no reflection service: give its .proto file with --proto');
      }
      this.#version = 'v1alpha';
      return this.#askInEitherVersion(question);
    }
  }

  async #call(question: Question): Promise<Answer> {
    const { channel, callOptions } = this.#remote;
    const method = reflectionService(this.#version).methods.serverReflectionInfo;
    using call = channel.openCall(method, {
      metadata: callOptions.metadata,
      timeoutMs: callOptions.timeoutMs ?? QUESTION_TIMEOUT_MS,
      maxReceiveMessageBytes: MAX_DESCRIPTOR_BYTES,
    });
    await call.write(question);
    call.halfClose();
    const answer = await call.read();
    if (answer === undefined) throw new Error("The server's reflection service ended the call without an answer");
    // Reading the end keeps the call out of the server's count of cancelled ones.
    await call.hasNext();
    return answer;
  }
}

function readDescriptor(bytes: Uint8Array): FileDescriptorProto {
  try {
    return fromBinary(FileDescriptorProtoSchema, bytes);
  } catch (cause) {
    throw new Error(`The server sent a damaged descriptor (${messageOf(cause)}): use --proto`, { cause });
  }
}
