import { setTimeout as delay } from 'node:timers/promises';
import { createClient } from '@switchyard/client';
import { Code, StatusError } from '@switchyard/core';
import { messageOf } from '@switchyard/core/internal';
import { fails, METHODS, openChannel, SHAPES, serve, start } from '../../harness/application.js';
import { check, matches, same, thrownBy } from '../../harness/expect.js';
import { vacantAddress } from '../../harness/link.js';
import { carries } from '../../harness/metadata.js';
import { KIB, MIB, type Note, note, notes, payload, plainCodec } from '../../harness/notes.js';
import { type Case, credentialsOf } from '../../harness/trial.js';

function throwing(error: unknown): Record<'unary' | 'down' | 'up' | 'bidi', () => never> {
  const handler = (): never => {
    throw error;
  };
  return { unary: handler, down: handler, up: handler, bidi: handler };
}

export const errorCases: Case[] = [
  {
    name: 'error-status',
    rule: 'status',
    title: 'A StatusError from a handler of any shape arrives with its text, details and trailers, but not its cause',
    async run(t) {
      const details = [{ typeUrl: 'type.test/Detail', value: payload(9) }];
      const options = { details, trailers: { 'x-a': '1' }, cause: new Error('a secret') };
      const thrown = new StatusError(Code.FAILED_PRECONDITION, ' 100% ☂ ', options);
      const { client } = await start(t, { handlers: throwing(thrown) });
      for (const shape of t.each(SHAPES)) {
        const error = await fails(t, shape(client, note()), Code.FAILED_PRECONDITION);
        same([error.statusMessage, error.cause], [' 100% ☂ ', undefined], 'the text and the cause');
        same(error.details, thrown.details, 'the details');
        carries(error.trailers, { 'x-a': '1' }, 'the trailers');
      }
    },
  },
  {
    name: 'error-after-replies',
    rule: 'order',
    title: 'A reader that pauses after each of 100 replies gets them all, and then the error',
    async run(t) {
      const { client } = await start(t, {
        handlers: {
          *down() {
            yield* notes(100);
            throw new StatusError(Code.ABORTED, 'after the last');
          },
        },
      });
      const replies: Note[] = [];
      const readSlowly = async (): Promise<void> => {
        for await (const reply of client.down(note())) {
          if (replies.push(reply) % t.size(10, 1) === 0) await delay(2);
        }
      };
      await fails(t, readSlowly(), Code.ABORTED);
      same(replies, notes(100), 'the replies');
    },
  },
  {
    name: 'error-throwing-handler',
    rule: 'recovery',
    needs: ['clientStreams'],
    title: 'A handler’s exception is UNKNOWN without its text, reaches onError, and the next call works',
    async run(t) {
      const thrown = new Error('a secret');
      const app = await start(t, { handlers: throwing(thrown) });
      for (const shape of t.each(SHAPES)) {
        const { message, cause } = await fails(t, shape(app.client, note()), Code.UNKNOWN);
        check(!message.includes('secret') && cause === undefined, 'the exception to stay on the server', message);
        await app.works();
      }
      same(app.errors, [thrown, thrown, thrown, thrown], 'what onError was given');
    },
  },
  {
    name: 'error-unknown-method',
    rule: 'recovery',
    title: 'An unknown method or service is UNIMPLEMENTED, even with a large request, and the next call works',
    async run(t) {
      const { channel, works } = await start(t);
      for (const path of t.each({ method: '/conformance.Notes/Missing', service: '/conformance.Missing/Unary' })) {
        const { missing } = createClient({ name: 'any', methods: { missing: { ...METHODS.unary, path } } }, channel);
        for (const size of [0, MIB]) {
          matches((await fails(t, missing(note(size)), Code.UNIMPLEMENTED)).message, /Missing/, 'the text');
          await works();
        }
      }
    },
  },
  {
    name: 'error-oversized',
    rule: 'limits',
    title: 'A message over any of the four limits is RESOURCE_EXHAUSTED and names the limit, and the next call works',
    async run(t) {
      for (const side of t.each({ 'on the server': 'server', 'on the channel': 'channel' })) {
        for (const limit of t.each({ receiving: 'maxReceiveMessageBytes', sending: 'maxSendMessageBytes' })) {
          const { client, works } = await start(t, { [side]: { [limit]: 100 * KIB } });
          await t.wait('a message at the limit to pass', client.unary(note(100 * KIB)));
          for (const shape of t.each(SHAPES)) {
            const error = await fails(t, shape(client, note(100 * KIB + 1)), Code.RESOURCE_EXHAUSTED);
            matches(error.message, RegExp(limit), 'the text');
          }
          await works();
        }
      }
    },
  },
  {
    name: 'error-oversized-default',
    rule: 'limits',
    title: 'With no options, a request of over 4 MiB is RESOURCE_EXHAUSTED and never reaches the handler',
    async run(t) {
      const app = await start(t, { handlers: { unary: (request) => request } });
      await fails(t, app.client.unary(note(4 * MIB + 1)), Code.RESOURCE_EXHAUSTED);
      await app.works();
      same(app.contexts.length, 0, 'the number of handlers that ran');
    },
  },
  {
    name: 'error-undecodable',
    rule: 'recovery',
    title: 'A message that its receiver cannot decode is INTERNAL, on either side, and the next call works',
    async run(t) {
      const choosy = {
        ...plainCodec,
        decode(bytes: Uint8Array): Note {
          if (bytes.length > KIB) throw new Error('not a note');
          return plainCodec.decode(bytes);
        },
      };
      for (const [server, client] of t.each({ request: [choosy, plainCodec], reply: [plainCodec, choosy] })) {
        const dialled = openChannel(t, (await serve(t, { codec: server })).address, { codec: client });
        await fails(t, dialled.client.unary(note(100 * KIB)), Code.INTERNAL);
        await dialled.works();
      }
    },
  },
  {
    name: 'error-nobody-listening',
    rule: 'recovery',
    title: 'With nobody listening a call is UNAVAILABLE and names the address, and one works once a server is there',
    async run(t) {
      const address = await vacantAddress(t);
      const { client, works } = openChannel(t, address);
      const { message } = await fails(t, client.unary(note()), Code.UNAVAILABLE);
      check(message.includes(address), `the text to name ${address}`, message);
      await serve(t, { address });
      await works();
    },
  },
  {
    name: 'error-address-in-use',
    rule: 'listener',
    title: 'Listening on an address that is taken says so, and both servers go on working',
    async run(t) {
      const [first, second] = [await start(t), await start(t)];
      const listening = second.server.listen(first.address, { credentials: credentialsOf(t.subject, 'server') });
      const error = await t.rejection('a second listen on the address', listening);
      matches(messageOf(error), /in use|EADDRINUSE|taken/i, 'the error');
      await first.works();
      await second.works();
    },
  },
  {
    name: 'error-malformed-address',
    rule: 'provider',
    title: 'A malformed address is refused by channels and servers with an error that quotes it',
    async run(t) {
      const app = await start(t);
      const address = t.subject.malformedAddress ?? `${t.provider.type}:`;
      const errors = {
        channel: thrownBy(() => openChannel(t, address), 'createChannel'),
        server: await t.rejection('listen', app.server.listen(address)),
      };
      for (const error of t.each(errors)) {
        check(messageOf(error).includes(address), `the error to quote ${address}`, messageOf(error));
      }
      await app.works();
    },
  },
];
