// Connections through a port that the program supplies. Each gets a MessageChannel, of which one end is sent across.
import type { MessageLink, MessageTransportOptions } from '@switchyard/core';
import { sharedAcrossCopies } from '@switchyard/core/internal';

/** A `MessagePort`, of a browser or of Node. */
export interface WorkerPort {
  postMessage(message: unknown, transfer: never[]): void;
  addEventListener(type: string, listener: (event: object) => void): void;
  start(): void;
  close(): void;
  unref?(): void;
}

/** A way to find the thread that listens on a name. */
export type Finder = Required<Pick<MessageTransportOptions, 'dial' | 'listen'>>;

type Listeners = Map<string, (link: MessageLink) => void>;

/** What crosses the door. The program may send messages of its own through it. */
interface Knock {
  readonly switchyardWorker?: string;
  readonly port?: WorkerPort;
}

export const NOBODY = 'no thread is listening on that name';

export function inUse(name: string): Error {
  return new Error(`worker:${name} is already in use; close that listener, or choose another name`);
}

export function doorOn(door: WorkerPort): Finder {
  return {
    dial(name) {
      listenersAt(door);
      const { port1: near, port2: port } = new MessageChannel();
      door.postMessage({ switchyardWorker: name, port }, [port as never]);
      return linkOver(near, false);
    },
    listen(name, accept) {
      const listeners = listenersAt(door);
      if (listeners.has(name)) throw inUse(name);
      listeners.set(name, accept);
      return { close: () => listeners.delete(name) };
    },
  };
}

/** The door is read only from its first use on, so a dial that comes before the first listener waits for it. */
function listenersAt(door: WorkerPort): Listeners {
  const doors = sharedAcrossCopies('workerDoors.v1', () => new WeakMap<WorkerPort, Listeners>());
  const known = doors.get(door);
  if (known !== undefined) return known;
  const listeners: Listeners = new Map();
  doors.set(door, listeners);
  onMessage(door, (data) => {
    const { switchyardWorker: name, port } = (data ?? {}) as Knock;
    if (name === undefined || typeof port?.postMessage !== 'function') return;
    const accept = listeners.get(name);
    if (accept === undefined) hangUp(port, NOBODY);
    else accept(linkOver(port, true));
  });
  door.unref?.();
  return listeners;
}

function linkOver(port: WorkerPort, holdsProcess: boolean): MessageLink {
  return {
    send: (frame) => port.postMessage(frame, [frame.buffer as never]),
    receive(onFrame, onClose) {
      onMessage(port, (data) => {
        if (typeof data === 'string') onClose(data === '' ? undefined : new Error(data));
        else onFrame(data as Uint8Array);
      });
      port.addEventListener('close', () => onClose());
      if (!holdsProcess) port.unref?.();
    },
    close: () => hangUp(port, ''),
  };
}

/** A browser does not tell the other end that a port has closed. */
function hangUp(port: WorkerPort, problem: string): void {
  port.postMessage(problem, []);
  port.close();
}

function onMessage(port: WorkerPort, listener: (data: unknown) => void): void {
  port.addEventListener('message', (event) => listener((event as { data: unknown }).data));
  port.start();
}
