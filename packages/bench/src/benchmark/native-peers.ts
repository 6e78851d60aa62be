// Builds the peers in other languages, with their libraries as Debian installs them.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { copyFile, mkdir, mkdtemp, readFile, rename, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { repositoryRoot } from '@switchyard/tooling';
import { ECHO_PROTO } from './peers/library.js';

const run = promisify(execFile);
const PROTO = [`-I${dirname(ECHO_PROTO)}`, ECHO_PROTO];

/** Go keeps a build cache of its own. */
export async function buildGoPeer(): Promise<string> {
  const cwd = join(repositoryRoot, 'node_modules/.cache/switchyard/grpc-go');
  const env = { ...process.env, GO111MODULE: 'off', GOPATH: '/usr/share/gocode', GOFLAGS: '' };
  await mkdir(cwd, { recursive: true });
  await copyFile(new URL('./peers/grpc-go.go', import.meta.url), join(cwd, 'main.go'));
  await run('protoc', ['--go_out=plugins=grpc,import_path=main:.', ...PROTO], { cwd, env });
  await run('go', ['build', '-o', 'peer', '.'], { cwd, env });
  return join(cwd, 'peer');
}

/** Compiling is slow, so the program is kept in the user's cache, under a hash of all that it is made from. */
export async function buildCppPeer(): Promise<string> {
  const source = fileURLToPath(new URL('./peers/grpc-cpp.cc', import.meta.url));
  const askPkgConfig = async (...questions: string[]): Promise<string[]> =>
    (await run('pkg-config', [...questions, 'grpc++', 'protobuf'])).stdout.trim().split(/\s+/);
  const flags = ['-std=c++17', '-O2', '-DNDEBUG', '-I.', ...(await askPkgConfig('--cflags', '--libs'))];
  const hash = createHash('sha256')
    .update(await readFile(source))
    .update(await readFile(ECHO_PROTO))
    .update([...flags, ...(await askPkgConfig('--modversion'))].join(' '));
  const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'switchyard');
  const program = join(cache, `grpc-cpp-${hash.digest('hex').slice(0, 16)}`);
  if (existsSync(program)) return program;

  console.error(`Compiling the C++ peer, once, into ${cache}`);
  await mkdir(cache, { recursive: true });
  const cwd = await mkdtemp(join(cache, 'build-'));
  try {
    const plugin = '--plugin=protoc-gen-grpc=/usr/bin/grpc_cpp_plugin';
    await run('protoc', [plugin, '--cpp_out=.', '--grpc_out=.', ...PROTO], { cwd });
    await run('g++', [source, '-o', 'peer', ...flags], { cwd });
    await rename(join(cwd, 'peer'), program);
  } finally {
    await rm(cwd, { recursive: true });
  }
  return program;
}
