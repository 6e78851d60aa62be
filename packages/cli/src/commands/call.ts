import type { DescMethod } from '@bufbuild/protobuf';
import type { CallOptions } from '@switchyard/client';
import { type StatusDetail, StatusError } from '@switchyard/core';
import { asBuffer, messageOf } from '@switchyard/core/internal';
import { Command } from 'commander';
import { exitCodeOf, Failure } from '../failure.js';
import { type DataFlags, dataOption, Requests } from '../input/requests.js';
import { formatMetadata } from '../metadata.js';
import { addRemoteFlags, openRemote, type RemoteFlags, rawCaller } from '../remote.js';
import { bytesToJson, type JsonStyle } from '../schema/json.js';
import { addSchemaFlags, openSchema, type Schema, type SchemaFlags, toRawMethod } from '../schema/schema.js';
import type { Terminal } from '../terminal.js';

interface CallFlags extends RemoteFlags, SchemaFlags, DataFlags, JsonStyle {
  readonly verbose?: boolean;
}

export function callCommand(terminal: Terminal): Command {
  const command = new Command('call')
    .description('call a method, and print each reply as a line of JSON')
    .argument('<address>', 'the server, such as localhost:50051 or shm:orders')
    .argument('<method>', 'such as shop.Orders/Get')
    .addOption(dataOption())
    .option('--pretty', 'indent the replies')
    .option('--emit-defaults', 'also print the fields that hold their default')
    .option('-v, --verbose', 'show headers and trailers, on standard error')
    .action((address: string, method: string, flags: CallFlags) => call(address, method, flags, terminal));
  return addRemoteFlags(addSchemaFlags(command));
}

async function call(address: string, name: string, flags: CallFlags, terminal: Terminal): Promise<void> {
  await using remote = await openRemote(address, flags);
  const schema = await openSchema(remote, flags);
  const method = await schema.method(name);
  const raw = toRawMethod(method);
  const requests = new Requests(schema, method, flags, terminal);
  const input = requests.areLive ? requests.stream() : await requests.read();
  try {
    const outcome = rawCaller(remote.channel, raw)(input, { ...remote.callOptions, ...showMetadata(flags, terminal) });
    for await (const reply of raw.responseStream ? outcome : [await outcome]) {
      await terminal.print((await formatReply(schema, method, reply, flags)).split('\n'));
    }
  } catch (error) {
    throw error instanceof StatusError ? await explain(error, schema) : error;
  } finally {
    // The call may have ended first, and a read that is still waiting would keep the process alive.
    if (requests.areLive) terminal.stdin.destroy();
  }
}

function showMetadata({ verbose }: CallFlags, terminal: Terminal): CallOptions {
  if (!verbose) return {};
  return {
    onHeaders: (headers) => terminal.note(formatMetadata('header', headers)),
    onTrailers: (trailers) => terminal.note(formatMetadata('trailer', trailers)),
  };
}

async function formatReply(schema: Schema, method: DescMethod, reply: Buffer, style: JsonStyle): Promise<string> {
  try {
    return await bytesToJson(schema, method.output, reply, style);
  } catch (cause) {
    throw new Error(`Cannot show a reply as a ${method.output.typeName}: ${messageOf(cause)}`, { cause });
  }
}

async function explain(error: StatusError, schema: Schema): Promise<Failure> {
  // Bad input in the middle of a stream cancels the call, and is the thing to report.
  if (error.cause instanceof Failure) return error.cause;
  const notes: string[] = [];
  for (const detail of error.details) notes.push(await formatDetail(detail, schema));
  return new Failure(error.message, exitCodeOf(error), notes);
}

/** A detail whose type cannot be had is shown in base64: nothing may hide the status that it came with. */
async function formatDetail({ typeUrl, value }: StatusDetail, schema: Schema): Promise<string> {
  const name = typeUrl.slice(typeUrl.lastIndexOf('/') + 1);
  const json = await schema
    .find(name)
    .then((type) => (type?.kind === 'message' ? bytesToJson(schema, type, value, {}) : undefined))
    .catch(() => undefined);
  return `detail ${name}: ${json ?? asBuffer(value).toString('base64')}`;
}
