import { AsyncLocalStorage } from 'node:async_hooks';
import { setTimeout as delay, setImmediate as nextTurn } from 'node:timers/promises';
import { collect, type Dialled, openChannel, serve, start } from '../../harness/application.js';
import { check, same } from '../../harness/expect.js';
import { stopClock } from '../../harness/fake-clock.js';
import { KIB, MIB, type Note, note, notes, plainCodec } from '../../harness/notes.js';
import type { Case } from '../../harness/trial.js';

const CROWD = 24;

export const surroundingCases: Case[] = [
  {
    name: 'scope-apart',
    rule: 'scope',
    title:
      'What a caller or a handler puts in an AsyncLocalStorage is not seen by the handler or codec of a later call',
    async run(t) {
      const user = new AsyncLocalStorage<string>();
      t.defer(() => user.disable());
      const seen = new Set<string>();
      const look = <T>(value: T): T => {
        seen.add(user.getStore() ?? 'nobody');
        return value;
      };
      const codec = { ...plainCodec, decode: (bytes: Uint8Array) => look(plainCodec.decode(bytes)) };
      const unary = (request: Note): Note => {
        user.enterWith('an earlier handler');
        return request;
      };
      const { client, channel } = await start(t, { codec, handlers: { unary, down: (request) => [look(request)] } });
      await t.wait('the channel to connect', channel.waitForReady());
      await t.wait(
        'the first call to succeed',
        user.run('an earlier caller', () => client.unary(note())),
      );
      // Work that the first call began may still be under way.
      await delay(5);
      await nextTurn();
      seen.clear();
      await t.wait('the next call to succeed', collect(client.down(note())));
      same([...seen], ['nobody'], 'the users that the next call ran as');
    },
  },
  {
    name: 'clock-stopped',
    rule: 'clock',
    title: 'Calls work on old and new connections while a test has faked the global timers, and afterwards',
    async run(t) {
      const earlier = await start(t);
      await earlier.works();
      const callOn = async (channels: Dialled[], expected: string): Promise<void> => {
        for (const { client } of channels) {
          for (const request of [note(), note(600 * KIB)])
            same(await t.wait(expected, client.echo(request)), request, 'the reply');
        }
      };
      const restore = stopClock();
      t.defer(restore);
      const later = openChannel(t, earlier.address);
      await callOn([earlier, later], 'a call to succeed though the global setImmediate and setTimeout never fire');
      restore();
      await callOn([earlier, later], 'a call to succeed once the real timers are back');
    },
  },
  {
    name: 'memory-crowd',
    rule: 'memory',
    title: 'A crowd of large calls against a small maxBufferedBytes all succeed, a few at a time',
    async run(t) {
      let [running, most] = [0, 0];
      const unary = async ({ payload }: Note): Promise<Note> => {
        most = Math.max(most, ++running);
        // The first few stay until the others have had time to arrive.
        await (served.contexts.length <= 8 ? delay(30) : nextTurn());
        running--;
        return { payload: payload.subarray(0, 4) };
      };
      const served = await serve(t, { handlers: { unary }, server: { maxBufferedBytes: MIB } });
      const { client } = openChannel(t, served.address);
      const requests = notes(t.size(CROWD, 200), 128 * KIB);
      const replies = await t.wait(
        'every call to succeed',
        Promise.all(requests.map((request) => client.unary(request))),
      );
      same(replies, notes(requests.length, 4), 'the replies');
      const remedy = 'build on BaseConnection and BaseStream, and give them the events as they came';
      check(most <= 8, 'the requests that handlers hold to stay within the budget', `${most} ran at once; ${remedy}`);
    },
  },
];
