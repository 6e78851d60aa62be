// A channel that prefers a sidecar on shm:, and moves to a replica on tcp: when the sidecar is killed.
//   node packages/tooling/src/run.mjs packages/examples/src/failover.ts
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createChannel, createClient, createServer, type Observer, type ServiceConfig } from '@switchyard/grpc';
import { compile } from '@switchyard/tooling';
import { Echo } from './demo/echo.js';

const CALLS = 2000;
const AT_ONCE = 16;

const sidecar = fork(await compile(new URL('./failover-sidecar.ts', import.meta.url)));
const [sidecarAddress] = await once(sidecar, 'message');

const replica = createServer();
replica.addService(Echo, { unary: ({ n }) => ({ n, text: 'tcp' }) });
const { address: replicaAddress } = await replica.listen('tcp:127.0.0.1:0');

// The calls that are open when the sidecar dies may have run there, so only a retry policy may repeat them.
const serviceConfig: ServiceConfig = {
  methodConfig: [
    {
      name: [{ service: 'demo.Echo' }],
      retryPolicy: {
        maxAttempts: 3,
        initialBackoff: '0.01s',
        maxBackoff: '1s',
        backoffMultiplier: 2,
        retryableStatusCodes: ['UNAVAILABLE'],
      },
    },
  ],
};

let repeated = 0;
const countRepeats: Observer = (event) => {
  if (event.type === 'attempt-start' && event.attempt.kind !== 'first') repeated++;
};

const channel = createChannel([sidecarAddress, replicaAddress], { serviceConfig, observers: [countRepeats] });
const client = createClient(Echo, channel);

const answers = new Map<string, number>();
let made = 0;
async function keepCalling(): Promise<void> {
  while (made < CALLS) {
    if (++made === CALLS / 2) sidecar.kill('SIGKILL');
    const { text } = await client.unary({ n: made });
    answers.set(text, (answers.get(text) ?? 0) + 1);
  }
}
await Promise.all(Array.from({ length: AT_ONCE }, keepCalling));

for (const [transport, calls] of answers) console.log(`${calls} calls were answered over ${transport}`);
console.log(`${repeated} were sent again`);

await channel.shutdown();
await replica.shutdown();
