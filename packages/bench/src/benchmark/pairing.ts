import { rm } from 'node:fs/promises';
import { PeerProcess } from './peer-process.js';
import type { Command, Setup } from './peers/setup.js';
import { freshAddress, type Subject } from './plan.js';
import { lossyLinkTo, type SlowLink, slowLinkTo } from './slow-link.js';

/** A subject's server and its connected client. They are one process only for `inproc:` and `worker:`. */
export interface Pairing {
  readonly client: PeerProcess;
  readonly setup: Setup;
  /** The answer of each process, the client's first. */
  askAll<Answer>(command: Command): Promise<Answer[]>;
  stop(): Promise<void>;
}

export async function pair(subject: Subject): Promise<Pairing> {
  const server = await PeerProcess.start(subject.server, subject.nodeFlags);
  const isOneProcess = subject.type === 'inproc' || subject.type === 'worker';
  const client = isOneProcess ? server : await PeerProcess.start(subject.client, subject.nodeFlags);
  const processes = [...new Set([client, server])];
  const served = await server.ask<string>({
    do: 'serve',
    setup: { ...subject.setup, address: freshAddress(subject.type) },
  });
  let link: SlowLink | undefined;
  if (subject.roundTripMs) link = await slowLinkTo(served, subject.roundTripMs);
  if (subject.loss) link = await lossyLinkTo(served, subject.loss);
  // A web: port is called with native gRPC.
  const address = subject.type === 'web' ? served.replace('web:http://', 'tcp:') : served;
  const setup = { ...subject.setup, address: link?.address ?? address };
  await client.ask({ do: 'connect', setup });
  return {
    client,
    setup,
    askAll: <Answer>(command: Command) => Promise.all(processes.map((each) => each.ask<Answer>(command))),
    async stop() {
      for (const each of processes) await each.stop();
      link?.close();
      if (subject.type === 'unix') await rm(served.slice('unix:'.length), { force: true });
    },
  };
}
