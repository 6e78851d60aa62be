// Finds a thread by name, with nothing set up beforehand.
//
// Threads share no table, and a busy one answers no question. So a name is held as a local socket, which the system
// gives to one thread alone and frees when that thread ends. Each connection is a socket, which reports the end of
// either thread, and a BroadcastChannel, which carries the frames and which no other process can join.
import { createHash, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readlinkSync, rmSync } from 'node:fs';
import type { Server, Socket } from 'node:net';
import { BroadcastChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import type { Binding, MessageLink } from '@switchyard/core';
import { errorCodeOf, withRealTicks } from '@switchyard/core/internal';
import { connectSocket, listenOn } from '@switchyard/core/net';
import { inUse, NOBODY } from './door.js';

const UUID = /^[\da-f-]{36}$/;

export async function dial(name: string, signal: AbortSignal): Promise<MessageLink> {
  const socket = await connectSocket({ path: pathOf(name) }, signal).catch((error: unknown) => {
    throw isVacant(error) ? new Error(NOBODY) : error;
  });
  try {
    socket.once('end', () => socket.destroy(new Error(NOBODY)));
    const id = String((await withRealTicks(() => once(socket, 'data', { signal })))[0]);
    if (!UUID.test(id)) throw new Error('something other than a thread of this process holds that name');
    return linkOver(socket.removeAllListeners('end'), id);
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

export async function listen(name: string, accept: (link: MessageLink) => void): Promise<Binding> {
  const server = await hold(name, (socket) => {
    const id = randomUUID();
    accept(linkOver(socket, id));
    socket.write(id);
  });
  return { close: () => server.close() };
}

async function hold(name: string, onSocket: (socket: Socket) => void): Promise<Server> {
  const path = pathOf(name);
  // A process that was killed leaves its file behind, and this one may have been given the same id.
  if (path.startsWith('/')) {
    await connectSocket({ path }).then(
      (socket) => socket.destroy(),
      (error: unknown) => errorCodeOf(error) === 'ECONNREFUSED' && rmSync(path, { force: true }),
    );
  }
  try {
    // Under `node:cluster`, the socket would otherwise belong to the primary process.
    return await listenOn({ path, exclusive: true }, `worker:${name}`, onSocket);
  } catch (error) {
    throw errorCodeOf(error) === 'EADDRINUSE' ? inUse(name) : error;
  }
}

function linkOver(socket: Socket, id: string): MessageLink {
  const channel = new BroadcastChannel(`switchyard.worker.${id}`).unref();
  let isClosed = false;
  socket.on('error', () => {});
  return {
    send: (frame) => channel.postMessage(frame),
    receive(onFrame, onClose) {
      const next = (): { message: Uint8Array } | undefined =>
        isClosed ? undefined : receiveMessageOnPort(channel as unknown as MessagePort);
      channel.onmessage = (event) => onFrame((event as { data: Uint8Array }).data);
      withRealTicks(() => socket.resume()).on('close', () => {
        // The news of the end may have overtaken the last frames.
        for (let late = next(); late !== undefined; late = next()) onFrame(late.message);
        onClose();
      });
      channel.unref();
    },
    close() {
      isClosed = true;
      channel.close();
      socket.destroy();
    },
  };
}

function pathOf(name: string): string {
  const digest = createHash('sha256').update(`${pidNamespace()} ${name}`).digest('hex').slice(0, 24);
  const key = `switchyard-worker-${process.pid}-${digest}`;
  if (process.platform === 'win32') return `\\\\.\\pipe\\${key}`;
  // Not os.tmpdir(): each thread has its own environment.
  return process.platform === 'linux' ? `\0${key}` : `/tmp/${key}.sock`;
}

/** Containers that share a network share its abstract sockets too, and their processes may have the same id. */
function pidNamespace(): string {
  try {
    return readlinkSync('/proc/self/ns/pid');
  } catch {
    return '';
  }
}

function isVacant(error: unknown): boolean {
  return errorCodeOf(error) === 'ECONNREFUSED' || errorCodeOf(error) === 'ENOENT';
}
