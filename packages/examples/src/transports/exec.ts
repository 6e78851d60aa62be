// `exec:command arguments`: gRPC over the standard input and output of a child process, which listens on `exec:-`.
// Dialling runs a program, so keep this transport out of registries whose addresses come from other people.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { createDuplexTransport, type DuplexTransportOptions } from '@switchyard/grpc/transport';

/** No shell is involved: spaces separate words, and double quotes keep one together. */
function wordsOf(endpoint: string): [string, ...string[]] {
  const [command, ...args] = [...endpoint.matchAll(/"([^"]*)"|\S+/g)].map(([word, quoted]) => quoted ?? word);
  if (!command) throw new TypeError('write exec:command to dial, as in "exec:node server.js", or exec:- to listen');
  return [command, ...args];
}

let isStdioTaken = false;

export const overStdio: DuplexTransportOptions = {
  type: 'exec',
  validate: wordsOf,
  isLocal: true,

  async dial(endpoint) {
    const [command, ...args] = wordsOf(endpoint);
    const child = spawn(command, args, { stdio: ['pipe', 'pipe', 'inherit'] });
    await once(child, 'spawn');
    // A client's link must not keep the process alive. When this process ends, so does the child's input.
    for (const handle of [child, child.stdin as Socket, child.stdout as Socket]) handle.unref();
    return Duplex.from({ readable: child.stdout, writable: child.stdin }).on('close', () => {
      child.kill();
      // The child's own children may hold the other ends open.
      child.stdin.destroy();
      child.stdout.destroy();
    });
  },

  listen(endpoint, accept) {
    if (endpoint !== '-') throw new Error('a process can serve only its own standard streams: listen on exec:-');
    if (isStdioTaken) throw new Error('exec:- is already in use: a process has one standard input');
    isStdioTaken = true;
    accept(Duplex.from({ readable: process.stdin, writable: process.stdout }));
    return { close() {} };
  },
};

export default createDuplexTransport(overStdio);
