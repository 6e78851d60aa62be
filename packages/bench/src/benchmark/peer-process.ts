import { type ChildProcessByStdio, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFile, mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { promisify } from 'node:util';
import { compile, repositoryRoot } from '@switchyard/tooling';
import { ECHO_PROTO } from './peers/library.js';
import type { Command } from './peers/setup.js';

export type LibraryName = 'switchyard' | 'grpc-js' | 'drop-in' | 'connect' | 'grpc-go' | 'bare-socket';

const commandLines = new Map<LibraryName, Promise<string[]>>();

/** A process that serves or calls with one library. */
export class PeerProcess {
  readonly #child: ChildProcessByStdio<Writable, Readable, null>;
  readonly #answers: AsyncIterator<string>;
  readonly #closed: Promise<unknown>;

  static async start(library: LibraryName): Promise<PeerProcess> {
    return new PeerProcess(library, await commandLineOf(library));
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
  const commandLine = commandLines.get(library) ?? (library === 'grpc-go' ? buildGoPeer() : buildNodePeer(library));
  commandLines.set(library, commandLine);
  return commandLine;
}

async function buildNodePeer(library: LibraryName): Promise<string[]> {
  // A profile of each peer is one flag away: NODE_OPTIONS refuses --cpu-prof on Node 20.
  const flags = process.env.PEER_NODE_FLAGS?.match(/\S+/g) ?? [];
  const source = new URL(`./peers/${library === 'drop-in' ? 'grpc-js' : library}.ts`, import.meta.url);
  const alias = library === 'drop-in' ? { '@grpc/grpc-js': './packages/drop-in/src/index.ts' } : undefined;
  return [process.execPath, '--expose-gc', ...flags, await compile(source, alias)];
}

/** With grpc-go as Debian installs it. */
async function buildGoPeer(): Promise<string[]> {
  const cwd = join(repositoryRoot, 'node_modules/.cache/switchyard/grpc-go');
  const env = { ...process.env, GO111MODULE: 'off', GOPATH: '/usr/share/gocode', GOFLAGS: '' };
  const run = (program: string, ...args: string[]): Promise<unknown> =>
    promisify(execFile)(program, args, { cwd, env });
  await mkdir(cwd, { recursive: true });
  await copyFile(new URL('./peers/grpc-go.go', import.meta.url), join(cwd, 'main.go'));
  await run('protoc', `-I${dirname(ECHO_PROTO)}`, '--go_out=plugins=grpc,import_path=main:.', ECHO_PROTO);
  await run('go', 'build', '-o', 'peer', '.');
  return [join(cwd, 'peer')];
}
