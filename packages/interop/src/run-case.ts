import { type ChannelOptions, createChannel, createClient, type Observer } from '@switchyard/grpc';
import { type CaseName, cases } from './cases.js';
import { TestService } from './service.js';

export interface CaseOptions extends Pick<ChannelOptions, 'credentials' | 'authority'> {
  /** Set to false for a server that cannot tell whether a request was compressed. */
  readonly probesCompression?: boolean;
}

const TIME_LIMIT_MS = 30_000;

/** Runs one case on a channel of its own. Rejects with what went wrong. */
export async function runCase(name: CaseName, target: string, options: CaseOptions = {}): Promise<void> {
  const { probesCompression = true, ...channelOptions } = options;
  const compressedReplies: boolean[] = [];
  const watchReplies: Observer = (event) => {
    if (event.type === 'message-received') compressedReplies.push(event.compressed);
  };
  const channel = createChannel(target, { ...channelOptions, observers: [watchReplies] });
  const client = createClient(TestService, channel);
  let timer: NodeJS.Timeout | undefined;
  const overdue = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`${name} did not finish in ${TIME_LIMIT_MS} ms`)), TIME_LIMIT_MS);
  });
  try {
    // Connects first, or the cases that end their calls at once would pass with no server at all.
    await Promise.race([channel.ping(), overdue]);
    await Promise.race([cases[name]({ channel, client, compressedReplies, probesCompression }), overdue]);
  } finally {
    clearTimeout(timer);
    await channel.close();
  }
}
