import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { repositoryRoot } from './workspace.js';

/** Runs a program to its end and returns its standard output. A failure's message holds all that it printed. */
export function outputOf(program: string, args: readonly string[], cwd: string, timeout = 50_000): Promise<string> {
  return new Promise((resolve, reject) => {
    execFile(program, args, { cwd, timeout }, (error, stdout) => {
      if (error === null) resolve(stdout);
      else reject(new Error(`${error.killed ? 'Timed out. ' : ''}${error.message}\n${stdout}`));
    });
  });
}

/** A program that runs until it is stopped. */
export interface RunningProgram {
  /** Sends a signal, and resolves when the program has ended. */
  stop(signal?: NodeJS.Signals): Promise<void>;
}

/** Starts a Node program, and resolves when it first prints. If it ends before that, the error holds its standard error. */
export function startProgram(file: string, cwd: string): Promise<RunningProgram> {
  const child = spawn(process.execPath, [file], { cwd, timeout: 50_000, killSignal: 'SIGKILL' });
  const ended = once(child, 'close');
  const stop = async (signal: NodeJS.Signals = 'SIGKILL'): Promise<void> => {
    child.kill(signal);
    await ended;
  };
  return new Promise((resolve, reject) => {
    let errors = '';
    child.stderr.on('data', (text) => (errors += text));
    child.stdout.on('data', () => resolve({ stop }));
    ended.then(() => reject(new Error(`${file} ended before it printed anything\n${errors}`)), reject);
  });
}

/** Runs the compiler on files as a strict application would, with the packages that are installed beside them. */
export async function typeCheck(
  folder: string,
  files: readonly string[],
  options: object = {},
  compiler: string = join(repositoryRoot, 'node_modules/typescript/bin/tsc'),
): Promise<void> {
  const compilerOptions = { strict: true, target: 'es2022', module: 'nodenext', noEmit: true, ...options };
  await writeFile(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
  await outputOf(process.execPath, [compiler], folder, 200_000);
}
