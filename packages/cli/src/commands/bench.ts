import { Command } from 'commander';
import { type Load, type Measurement, measure } from '../bench/measure.js';
import { formatProgress, formatReport } from '../bench/report.js';
import { exitCodeOf, Failure } from '../failure.js';
import { countOption, durationOption } from '../flags.js';
import { type DataFlags, dataOption, Requests } from '../input/requests.js';
import { addRemoteFlags, openRemote, type RemoteFlags, rawCaller } from '../remote.js';
import { addSchemaFlags, openSchema, type SchemaFlags, toRawMethod } from '../schema/schema.js';
import type { Terminal } from '../terminal.js';

interface BenchFlags extends RemoteFlags, SchemaFlags, DataFlags {
  readonly concurrency: number;
  readonly duration: number;
  readonly calls?: number;
  /** False with `--no-warmup`. */
  readonly warmup: number | false;
}

const MAX_CONCURRENCY = 100_000;
/** A call that never ends must not keep the run from ending. */
const CALL_TIMEOUT_MS = 20_000;

export function benchCommand(terminal: Terminal): Command {
  const command = new Command('bench')
    .description('call a method over and over, and report the rate and the latency')
    .argument('<address>', 'the server, such as localhost:50051 or shm:orders')
    .argument('<method>', 'such as shop.Orders/Get')
    .addOption(dataOption())
    .addOption(countOption('-c, --concurrency <n>', 'calls in flight', MAX_CONCURRENCY).default(1))
    .addOption(durationOption('--duration <time>', 'how long to measure', '5s'))
    .addOption(
      countOption('-n, --calls <n>', 'measure this many calls instead', Number.MAX_SAFE_INTEGER).conflicts('duration'),
    )
    .addOption(durationOption('--warmup <time>', 'how long to call before measuring', '1s'))
    .option('--no-warmup', 'measure from the second call on')
    .action((address: string, method: string, flags: BenchFlags) => bench(address, method, flags, terminal));
  return addRemoteFlags(addSchemaFlags(command));
}

async function bench(address: string, name: string, flags: BenchFlags, terminal: Terminal): Promise<void> {
  await using remote = await openRemote(address, flags);
  const schema = await openSchema(remote, flags);
  const method = await schema.method(name);
  const raw = toRawMethod(method);
  const input = await new Requests(schema, method, flags, terminal).read();
  const caller = rawCaller(remote.channel, raw);
  const options = { ...remote.callOptions, timeoutMs: flags.timeout ?? CALL_TIMEOUT_MS };
  const call = raw.responseStream ? () => drain(caller(input, options)) : () => caller(input, options);

  // This connects, and a call that cannot work at all fails once and not a million times.
  await call();
  using stop = terminal.catchStop();
  const run = (stage: string, extent: Pick<Load, 'durationMs' | 'calls'>): Promise<Measurement> =>
    measure(call, {
      ...extent,
      concurrency: flags.concurrency,
      signal: stop.signal,
      onProgress: (sofar) => terminal.progress(`${stage}: ${formatProgress(sofar)}`),
    });
  if (flags.warmup !== false) await run('warming up', { durationMs: flags.warmup });
  const result = await run('measuring', flags.calls ? { calls: flags.calls } : { durationMs: flags.duration });
  await terminal.print([`${raw.path.slice(1)} at ${address}, ${flags.concurrency} in flight`, ...formatReport(result)]);

  const [first] = result.failures.values();
  if (first) throw new Failure(`Some calls failed, the first with ${first.example.message}`, exitCodeOf(first.example));
}

async function drain(replies: AsyncIterable<unknown>): Promise<void> {
  for await (const _ of replies);
}
