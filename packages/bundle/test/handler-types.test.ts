import { readFileSync } from 'node:fs';
import { linkedApplication } from '@switchyard/tooling';
import { expect, it, onTestFinished } from 'vitest';

it('a misspelt key in a reply is a type error, and sound or generic handlers are not', async () => {
  const application = await linkedApplication();
  onTestFinished(application.remove);
  const code = readFileSync(new URL('./programs/handler-types.ts', import.meta.url), 'utf8');
  await expect(application.typeCheck([{ place: 'handlers', code }])).resolves.toBeUndefined();
});
