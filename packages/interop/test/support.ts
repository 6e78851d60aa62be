import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { createServer, insecure, tls } from '@switchyard/grpc';
import { makeCertificates } from '@switchyard/tooling';
import { handlers } from '../src/handlers.js';
import { TestService } from '../src/service.js';

export interface RunningServer {
  address: string;
  close(): unknown;
}

export const certificates = makeCertificates();
export const clientCredentials = (useTls) => (useTls ? tls({ ca: certificates.ca }) : insecure());
export const portOf = (address) => Number(address.split(':').at(-1));

/** Our interop server, in this process. */
export async function startOurServer({ useTls = false, address = 'tcp:127.0.0.1:0', ...options } = {}) {
  const server = createServer(options);
  server.addService(TestService, handlers);
  const listener = await server.listen(address, { credentials: useTls ? tls(certificates.server) : insecure() });
  return { server, address: listener.address, port: portOf(listener.address), close: () => server.close() };
}

/** A new folder that holds ca.pem, server.pem and server.key. */
export async function makeFolder() {
  const folder = await mkdtemp(join(tmpdir(), 'switchyard-interop-'));
  await writeFile(join(folder, 'ca.pem'), certificates.ca);
  await writeFile(join(folder, 'server.pem'), certificates.server.cert);
  await writeFile(join(folder, 'server.key'), certificates.server.key);
  return folder;
}

/** Starts a program without the proxy settings of this shell. `finished` resolves with its exit code and output. */
export function launch(command, args, { env, ...options } = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/_proxy$/i.test(name));
  const child = spawn(command, args, { ...options, env: { ...Object.fromEntries(inherited), ...env } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].on('data', (chunk) => {
      output[name] += chunk;
    });
  }
  const finished = once(child, 'close').then(
    ([code]) => ({ code, ...output }),
    (error) => ({ code: null, stdout: '', stderr: error.message }),
  );
  const close = () => {
    child.kill();
    return finished;
  };
  return { child, finished, close };
}

/** Starts a server that prints "listening on ADDRESS". */
export async function launchServer(command, args, options) {
  const { child, finished, close } = launch(command, args, options);
  const first = await Promise.race([once(createInterface(child.stdout), 'line'), finished]);
  if (!Array.isArray(first)) throw new Error(`${command} ended before it listened: ${first.stderr}`);
  return { address: first[0].replace('listening on ', ''), close };
}
