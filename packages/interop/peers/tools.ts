import { fileURLToPath } from 'node:url';
import { launch } from '../test/support.js';

export const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

export const SECURITIES = [
  { security: 'plain', useTls: false },
  { security: 'tls', useTls: true },
];

/** Runs a step that prepares a peer. A peer that is not installed fails its tests: nothing is skipped. */
export async function prepare(command, args, options) {
  const { code, stdout, stderr } = await launch(command, args, options).finished;
  if (code === 0) return stdout;
  throw new Error(
    `${command} ${args.join(' ')} failed: ${stderr.trim()}\nInstall the packages in packages/interop/debian-packages.txt`,
  );
}

export const protoc = (output) => prepare('protoc', [`--proto_path=${pathOf('../src')}`, output, 'test_service.proto']);
