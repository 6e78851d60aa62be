import { once } from 'node:events';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { repositoryRoot } from '@switchyard/tooling';
import { build } from 'esbuild';
import { chromium } from 'playwright-core';
import { webTwins } from '../../../tooling/src/build/web-twins.js';
import { prepare } from '../tools.js';

/** It reaches nothing but loopback. */
export async function launchChromium() {
  const executablePath = (await prepare('which', [process.env.CHROMIUM ?? 'chromium'])).trim();
  const args = [
    '--disable-gpu',
    '--disable-quic',
    '--no-proxy-server',
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  ];
  return chromium.launch({ executablePath, args });
}

/** Serves a page that runs the first of these programs, each of which is at `/NAME.js`. Nothing may use `eval`. */
export async function servePage(programs: URL[]) {
  const { outputFiles } = await build({
    entryPoints: programs.map((program) => fileURLToPath(program)),
    tsconfig: `${repositoryRoot}tsconfig.base.json`,
    outdir: '/',
    platform: 'browser',
    format: 'esm',
    target: 'es2022',
    bundle: true,
    write: false,
    plugins: [webTwins],
  });
  const server = createServer(({ url }, response) => {
    const script = outputFiles.find(({ path }) => path === url);
    const type = script === undefined ? 'text/html' : 'text/javascript';
    response.writeHead(200, { 'content-type': type, 'content-security-policy': "script-src 'self'" });
    response.end(script?.text ?? `<!doctype html><script type="module" src="${outputFiles[0].path}"></script>`);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { server, origin: `http://127.0.0.1:${server.address().port}` };
}
