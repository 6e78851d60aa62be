import { runInNewContext } from 'node:vm';
import { repositoryRoot } from '@switchyard/tooling';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { webTwins } from '../src/build/web-twins.js';

const PORTABLE = ['@switchyard/core', '@switchyard/core/internal'];

/** All that a page has and a new context lacks. */
const PAGE = { TextEncoder, TextDecoder, URL, AbortController, MessageChannel, atob, btoa, console, performance };
const TIMERS = { setTimeout, clearTimeout, queueMicrotask };

async function bundle(contents) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: repositoryRoot },
    tsconfig: `${repositoryRoot}tsconfig.base.json`,
    platform: 'browser',
    bundle: true,
    minifyWhitespace: true,
    legalComments: 'none',
    write: false,
    globalName: 'result',
    plugins: [webTwins],
  });
  return outputFiles[0].text;
}

async function runInPage(program) {
  const options = { contextCodeGeneration: { strings: false } };
  const { default: result } = runInNewContext(`${await bundle(program)}; result`, { ...PAGE, ...TIMERS }, options);
  return JSON.parse(JSON.stringify(await result));
}

test.each(PORTABLE)('%s bundles for a browser without Node or eval', async (name) => {
  const code = await bundle(`export * from '${name}';`);
  expect(code.match(/.{0,40}(["']node:|\bBuffer\b[.(]|\bprocess\.\w|\bFunction\b|\beval\().{0,40}/g)).toBeNull();
});

test('values work where there is no Node', async () => {
  const result = await runInPage(`
    import { Code, StatusError } from '@switchyard/core';
    import { decodeBase64, encodeBase64, isIP } from '@switchyard/core/internal';
    const { details } = new StatusError(Code.ABORTED, 'é', { details: [{ typeUrl: 'a/é', value: Uint8Array.of(1) }] });
    export default {
      details: details.map(({ typeUrl, value }) => [typeUrl, ...value]),
      base64: [encodeBase64(Uint8Array.of(255, 0)), ...decodeBase64('/wA'), ...decodeBase64('/wA=')],
      families: ['10.0.0.255', '::ffff:1.2.3.4', '1.2.3.256', '1.2.3.4.', '1:2', 'a.b'].map(isIP),
    };
  `);
  expect(result).toEqual({ details: [['a/é', 1]], base64: ['/wA=', 255, 0, 255, 0], families: [4, 6, 0, 0, 0, 0] });
});
