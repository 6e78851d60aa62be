import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { followTutorial, packInto, rootPackage } from '@switchyard/tooling';
import { expect, onTestFinished, test } from 'vitest';
import { launchChromium } from './browser/chromium.js';

test("the tutorial's page shows the order and its stages in Chromium", { timeout: 300_000 }, async () => {
  const start = await mkdtemp(join(tmpdir(), 'switchyard-tutorial-'));
  onTestFinished(() => rm(start, { recursive: true }));
  await packInto(start, [rootPackage()]);
  const browser = await launchChromium();
  onTestFinished(() => browser.close());

  expect.hasAssertions();
  await followTutorial(start, async (url, text) => {
    const page = await browser.newPage();
    await page.goto(url);
    const shown = async () => `${(await page.innerText('body')).replaceAll('\n\n', '\n')}\n`;
    await expect.poll(shown, { timeout: 50_000 }).toBe(text);
  });
});
