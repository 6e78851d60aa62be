import { EventEmitter, once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { onTestFinished } from 'vitest';
import { run } from '../../src/program.js';
import { Terminal } from '../../src/terminal.js';

/** Starts a command in this process, with standard input left open. */
export function start(...args: string[]) {
  const streams = { stdin: new PassThrough(), stdout: new PassThrough(), stderr: new PassThrough() };
  const host = Object.assign(new EventEmitter(), streams);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    host[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  const result = run(args, new Terminal(host)).then((code) => ({ code, ...output }));
  return {
    host,
    result,
    /** Waits until the stream has shown this text, and gives all that it has shown. */
    async shown(text: string, name: 'stdout' | 'stderr' = 'stdout'): Promise<string> {
      const ended = result.then(({ stderr }) => `The command ended first. ${stderr}`);
      while (!output[name].includes(text)) {
        const event = await Promise.race([once(host[name], 'data'), ended]);
        if (typeof event === 'string' && !output[name].includes(text)) throw new Error(event);
      }
      return output[name];
    },
  };
}

export function switchyard(...args: string[]) {
  return piped('', ...args);
}

/** Bytes are written one at a time, since a pipe may cut them anywhere. */
export async function piped(input: string | Buffer, ...args: string[]) {
  const { host, result } = start(...args);
  for (const piece of typeof input === 'string' ? [input] : [...input].map((byte) => Buffer.of(byte))) {
    host.stdin.write(piece);
    await new Promise(setImmediate);
  }
  host.stdin.end();
  return result;
}

/** The path of a file that lasts as long as the test. */
export function fileWith(content: string | Buffer, name = 'data.json'): string {
  const folder = mkdtempSync(join(tmpdir(), 'switchyard-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

export const succeeds = (stdout: string) => ({ code: 0, stdout, stderr: '' });
