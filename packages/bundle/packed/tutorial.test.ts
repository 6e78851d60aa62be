import { copyFile, mkdtemp, readFile, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { followTutorial, outputOf } from '@switchyard/tooling';
import { expect, inject, it } from 'vitest';
import { tarballOf } from './application.js';

it('the tutorial works as it is written, and its client is typed', async () => {
  const start = await mkdtemp(join(inject('packed'), 'tutorial-'));
  const tarball = tarballOf('@switchyard/grpc');
  await copyFile(tarball, join(start, basename(tarball)));
  const project = await followTutorial(start);

  const client = await readFile(join(project, 'client.ts'), 'utf8');
  await writeFile(join(project, 'client.ts'), client.replace('order.item', 'order.itme').replace('id: 7', "id: '7'"));
  await expect(outputOf('npx', ['tsc'], project)).rejects.toThrow(
    /'string' is not assignable[\s\S]*'itme' does not exist/,
  );
});
