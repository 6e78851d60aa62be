import { Code, StatusError } from '@switchyard/core';
import { healthService } from '@switchyard/services';
import { Command } from 'commander';
import { EXIT_NOT_SERVING, Failure } from '../failure.js';
import { addRemoteFlags, openRemote, QUESTION_TIMEOUT_MS, type Remote, type RemoteFlags } from '../remote.js';
import type { Terminal } from '../terminal.js';

interface HealthFlags extends RemoteFlags {
  readonly watch?: boolean;
}

export function healthCommand(terminal: Terminal): Command {
  const command = new Command('health')
    .description('ask whether a server is serving; the exit code is 0 only if it is')
    .argument('<address>', 'the server, such as localhost:50051 or shm:orders')
    .argument('[service]', 'one service, in place of the whole server', '')
    .option('--watch', 'print each change, until the call ends')
    .action(async (address: string, service: string, flags: HealthFlags) => {
      await using remote = await openRemote(address, flags);
      let latest = 'UNKNOWN';
      for await (latest of statuses(remote, service, flags.watch === true)) await terminal.print([latest]);
      if (latest !== 'SERVING') throw new Failure(`${service || 'The server'} is not serving`, EXIT_NOT_SERVING);
    });
  return addRemoteFlags(command);
}

async function* statuses({ channel, callOptions }: Remote, service: string, watch: boolean): AsyncGenerator<string> {
  const { methods } = healthService();
  const timeoutMs = callOptions.timeoutMs ?? (watch ? undefined : QUESTION_TIMEOUT_MS);
  using call = channel.openCall(watch ? methods.watch : methods.check, { ...callOptions, timeoutMs });
  try {
    await call.write({ service });
    call.halfClose();
    for await (const { status } of call) yield String(status);
  } catch (error) {
    if (!(error instanceof StatusError) || error.code !== Code.UNIMPLEMENTED) throw error;
    throw new StatusError(error.code, `the server has no health service (${error.statusMessage})`);
  }
}
