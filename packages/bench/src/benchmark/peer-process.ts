import { type ChildProcessByStdio, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { compile } from '@switchyard/tooling';
import { buildCppPeer, buildGoPeer } from './native-peers.js';
import type { Command } from './peers/setup.js';

export type LibraryName = 'switchyard' | 'grpc-js' | 'drop-in' | 'connect' | 'grpc-go' | 'grpc-cpp' | 'bare-socket';

const commandLines = new Map<LibraryName, Promise<string[]>>();

/** A process that serves or calls with one library. */
export class PeerProcess {
  readonly #child: ChildProcessByStdio<Writable, Readable, null>;
  readonly #answers: AsyncIterator<string>;
  readonly #closed: Promise<unknown>;

  static async start(library: LibraryName, flags: readonly string[] = []): Promise<PeerProcess> {
    return new PeerProcess(library, (await commandLineOf(library)).toSpliced(1, 0, ...flags));
  }

  private constructor(
    readonly library: LibraryName,
    [program = '', ...args]: string[],
  ) {
    this.#child = spawn(program, args, { stdio: ['pipe', 'pipe', 'inherit'] });
    // A peer that has died is reported by the answer that it fails to give.
    this.#child.stdin.on('error', () => {});
    this.#answers = createInterface(this.#child.stdout)[Symbol.asyncIterator]();
    this.#closed = once(this.#child, 'close');
  }

  async ask<Answer>(command: Command): Promise<Answer> {
    this.#child.stdin.write(`${JSON.stringify(command)}\n`);
    const { done, value } = await this.#answers.next();
    if (done) throw new Error(`The ${this.library} process died during "${command.do}"`);
    return JSON.parse(value);
  }

  async stop(): Promise<void> {
    this.#child.stdin.end();
    await this.#closed;
  }
}

/** Builds the library's peer once. Rejects if its tools are not installed. */
export function commandLineOf(library: LibraryName): Promise<string[]> {
  const commandLine = commandLines.get(library) ?? build(library);
  commandLines.set(library, commandLine);
  return commandLine;
}

async function build(library: LibraryName): Promise<string[]> {
  if (library === 'grpc-go') return [await buildGoPeer()];
  if (library === 'grpc-cpp') return [await buildCppPeer()];
  // A profile of each peer is one flag away: NODE_OPTIONS refuses --cpu-prof on Node 20.
  const flags = process.env.PEER_NODE_FLAGS?.match(/\S+/g) ?? [];
  const source = new URL(`./peers/${library === 'drop-in' ? 'grpc-js' : library}.ts`, import.meta.url);
  const alias = library === 'drop-in' ? { '@grpc/grpc-js': './packages/drop-in/src/index.ts' } : undefined;
  return [process.execPath, '--expose-gc', ...flags, await compile(source, alias)];
}
