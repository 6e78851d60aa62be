import { setImmediate as nextTurn } from 'node:timers/promises';
import { Code, Metadata } from '@switchyard/core';
import type { ClientEnd } from '../../harness/ends.js';
import { check, hasCode, same } from '../../harness/expect.js';
import { connect, DRAIN, finish, GONE, join, listen, SIDES } from '../../harness/link.js';
import { KIB, payload, payloads } from '../../harness/notes.js';
import { ALL_MESSAGES, type Case } from '../../harness/trial.js';

export const shutdownCases: Case[] = [
  {
    name: 'drain-idle',
    rule: 'drain',
    needs: ['connections'],
    title: 'Shutting down a connection without streams terminates both ends',
    async run(t) {
      for (const sides of t.each(SIDES)) {
        const [actor, peer] = sides(await connect(t));
        actor.connection.shutdown(DRAIN);
        same((await actor.terminates()).status.message, GONE.message, 'the reason for the shutdown');
        hasCode((await peer.terminates()).status, Code.UNAVAILABLE, peer.name);
      }
    },
  },
  {
    name: 'drain-open-calls',
    rule: 'drain',
    needs: ['clientStreams'],
    title: 'Open calls work to their end after a shutdown, new ones are unsent, and termination follows the last',
    async run(t) {
      for (const sides of t.each(SIDES)) {
        const link = await connect(t);
        const calls = [await link.call(), await link.call()];
        sides(link)[0].connection.shutdown(DRAIN);
        await link.client.shutsDown();
        const late = link.open();
        await late.ends(Code.UNAVAILABLE);
        same(late.progress, 'unsent', 'the progress of a call made after the shutdown');
        for (const { client, server } of calls) {
          same([link.client.isTerminated, link.server.isTerminated], [false, false], 'whether the ends terminated');
          const all = payloads(2, 200 * KIB);
          client.sendAll(all);
          server.sendAll(all);
          await finish({ client, server });
          await client.receives(all);
          await server.receives(all);
        }
        await link.client.terminates();
        await link.server.terminates();
      }
    },
  },
  {
    name: 'drain-reconnect',
    rule: 'drain',
    needs: ['connections'],
    title: 'A client learns that a draining server is well, and the hint that it gave if hints cross',
    async run(t) {
      const link = await connect(t);
      link.server.connection.shutdown({ ...DRAIN, hint: 'max_age' });
      const { reconnect, hint = 'max_age' } = await link.client.terminates();
      same({ reconnect, hint }, { reconnect: true, hint: 'max_age' }, 'the client’s reason');
    },
  },
  {
    name: 'drain-last-reply',
    rule: 'drain',
    needs: ['connections'],
    title: 'The last reply and its status reach a late reader, though the server has nothing more to wait for',
    async run(t) {
      const link = await connect(t);
      const { client, server } = await link.call({ paused: true });
      const all = payloads(3, 300 * KIB);
      link.server.connection.shutdown(DRAIN);
      await link.client.shutsDown();
      server.sendAll(all);
      server.close(Code.OK);
      await nextTurn();
      client.stream.request(ALL_MESSAGES);
      await client.ends(Code.OK);
      await client.receives(all);
      await link.server.terminates();
    },
  },
  {
    name: 'drain-race',
    rule: 'progress',
    needs: ['connections'],
    title: 'A call that races a shutdown either runs once and succeeds, or is marked as safe to repeat and never ran',
    async run(t) {
      const link = await connect(t);
      const clients: ClientEnd[] = [];
      for (let turn = 0; turn < 8; turn++) {
        if (turn === 2) link.server.connection.shutdown(DRAIN);
        for (let i = 0; i < 4; i++) {
          clients.push(link.echo(payload(8), { metadata: new Metadata({ 'x-id': `${clients.length}` }) }));
        }
        await nextTurn();
      }
      await link.server.terminates();
      for (const [id, client] of clients.entries()) {
        const { code } = await client.ends();
        const runs = link.server.calls.filter(({ head }) => head.metadata.get('x-id') === `${id}`).length;
        const expected = client.progress === 'processed' ? [Code.OK, 1] : [Code.UNAVAILABLE, 0];
        same([code, runs], expected, `the code and the number of runs of call ${id}, which is ${client.progress},`);
      }
    },
  },
  {
    name: 'close-open-calls',
    rule: 'close',
    needs: ['clientStreams'],
    title: 'Closing from either end, draining or not, ends every call on both sides and terminates both ends',
    async run(t) {
      for (const sides of t.each(SIDES)) {
        const link = await connect(t);
        const [actor, peer] = sides(link);
        const calls = [await link.call(), await link.call({ paused: true })];
        calls[1]?.client.send(payload(600 * KIB));
        if (actor === link.server) actor.connection.shutdown(DRAIN);
        actor.connection.close({ code: Code.ABORTED, message: 'enough' });
        for (const { client, server } of calls) {
          await client.ends(actor === link.client ? Code.ABORTED : Code.UNAVAILABLE);
          await server.ends(actor === link.server ? Code.ABORTED : Code.CANCELLED);
          same(client.progress, 'processed', 'the progress of a call that the server saw');
        }
        await actor.terminates();
        await peer.terminates();
      }
    },
  },
  {
    name: 'close-then-open',
    rule: 'progress',
    title: 'A call on a closed or terminated connection ends with UNAVAILABLE, as unsent and not accepted',
    async run(t) {
      const link = await connect(t);
      link.client.connection.close(GONE);
      const closed = link.echo(payload(4));
      await link.client.terminates();
      for (const client of t.each({ closed, terminated: link.echo(payload(4)) })) {
        await client.ends(Code.UNAVAILABLE);
        same([client.progress, client.stream.accepted], ['unsent', false], 'the progress, and `accepted`');
      }
    },
  },
  {
    name: 'close-in-event',
    rule: 'close',
    needs: ['clientStreams'],
    title: 'Closing the connection from inside a delivery, with a ping under way, gives each call one status',
    async run(t) {
      const host = await listen(t);
      for (const sides of t.each(SIDES)) {
        const link = await join(t, host);
        const [actor, peer] = sides(link);
        const { client, server } = await link.call();
        const [reader, writer] = actor === link.client ? [client, server] : [server, client];
        reader.during.message = () => {
          if (t.provider.capabilities.ping) for (const side of [actor, peer]) side.connection.ping(() => {});
          actor.connection.close(GONE);
        };
        writer.sendAll(payloads(5));
        await reader.ends(GONE.code);
        check((await writer.ends()).code !== Code.OK, `${writer.name} to fail`, 'it ended with OK');
        same(reader.messages.length, 1, 'the number of messages delivered');
      }
    },
  },
];
