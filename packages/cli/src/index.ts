import { runPlugin } from './generate/plugin.js';
import { run } from './program.js';
import { Terminal } from './terminal.js';

/** Runs the `switchyard` command in this process, and sets its exit code. `argv` is laid out as `process.argv` is. */
export async function main(argv: readonly string[] = process.argv): Promise<void> {
  const exitCode = await run(argv.slice(2), new Terminal(process));
  if (exitCode !== 0) process.exitCode = exitCode;
}

/** Runs `protoc-gen-switchyard` in this process, and sets its exit code. */
export async function pluginMain(argv: readonly string[] = process.argv): Promise<void> {
  const exitCode = await runPlugin(argv.slice(2), new Terminal(process));
  if (exitCode !== 0) process.exitCode = exitCode;
}
