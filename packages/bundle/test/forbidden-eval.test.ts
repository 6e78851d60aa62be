import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { linkedApplication } from '@switchyard/tooling';
import { expect, onTestFinished, test } from 'vitest';

const PROGRAM = `
  import { loadProto, loadProtoSync, parseProto } from '@switchyard/grpc';
  for (const load of [() => loadProto('echo.proto'), () => loadProtoSync('echo.proto'), () => parseProto('message A {}')]) {
    try {
      await load();
    } catch (error) {
      console.log(error.message);
    }
  }`;

test('where code may not be compiled, each loader fails at once and names the generator', async () => {
  const { folder, remove } = await linkedApplication();
  onTestFinished(remove);
  const args = ['--disallow-code-generation-from-strings', '--input-type=module', '--eval', PROGRAM];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: folder });
  expect(stdout.trim().split('\n')).toEqual(Array(3).fill(expect.stringContaining('`switchyard generate`')));
});
