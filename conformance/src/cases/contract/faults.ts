import { setImmediate as nextTurn } from 'node:timers/promises';
import { Code } from '@switchyard/core';
import { check, same } from '../../harness/expect.js';
import { connect, cut, dial, GONE, join, listen, openRelay } from '../../harness/link.js';
import { MIB, payload, payloads } from '../../harness/notes.js';
import { ALL_MESSAGES, type Case } from '../../harness/trial.js';

export const faultCases: Case[] = [
  {
    name: 'fault-cut',
    rule: 'lost-link',
    needs: ['clientStreams'],
    title: 'A link that is lost in the middle of large messages fails the call and delivers no part of one',
    async run(t) {
      const host = await listen(t);
      const relay = await openRelay(t, host.listener.address);
      const bytes = payload(2 * MIB);
      for (const turns of t.each({ 'at once': 0, 'a little later': 3 })) {
        const link = await join(t, host, relay?.address);
        const { client, server } = await link.call();
        client.send(bytes);
        server.send(bytes);
        for (let turn = 0; turn < turns; turn++) await nextTurn();
        // Without a relay, the server's abrupt end is the client's lost link.
        if (relay) cut(t, relay);
        else link.server.connection.close({ ...GONE, code: Code.CANCELLED });
        await client.ends(Code.UNAVAILABLE);
        await server.ends(Code.CANCELLED);
        same([client.progress, server.isHalfClosed], ['processed', false], 'the progress, and the half-close');
        for (const end of [client, server]) await end.receives(end.messages.length > 0 ? [bytes] : []);
        await link.client.terminates();
        await link.server.terminates();
      }
    },
  },
  {
    name: 'fault-unread-survive',
    rule: 'lost-link',
    needs: ['connections'],
    title: 'Replies and a status that arrived before the link was lost still reach a late reader',
    async run(t) {
      const link = await connect(t);
      const [finished, unfinished] = [await link.call({ paused: true }), await link.call({ paused: true })];
      const all = payloads(3);
      for (const { server } of [finished, unfinished]) server.sendAll(all);
      finished.server.close(Code.OK);
      await link.barrier();
      link.server.connection.close(GONE);
      await link.client.terminates();
      for (const { client } of [finished, unfinished]) {
        client.stream.request(ALL_MESSAGES);
        await client.ends(client === finished.client ? Code.OK : Code.UNAVAILABLE);
        await client.receives(all);
      }
    },
  },
  {
    name: 'fault-stalled-ping',
    rule: 'ping',
    needs: ['ping', 'relay', 'clientStreams'],
    title: 'On a stalled link no ping is answered and nothing is heard, and closing needs no help from the peer',
    async run(t) {
      const host = await listen(t);
      const relay = await openRelay(t, host.listener.address);
      const link = await join(t, host, relay?.address);
      const { client } = await link.call();
      await link.barrier();
      relay?.stall(true);
      const ping = link.client.ping();
      client.send(payload(MIB));
      const bystander = await join(t, host);
      await bystander.barrier();
      const { lastHeardAt } = link.client.connection;
      client.send(payload(4));
      await bystander.barrier();
      same(link.client.connection.lastHeardAt, lastHeardAt, 'lastHeardAt');
      for (const side of [link.client, link.server]) {
        side.connection.close(GONE);
        await side.terminates();
      }
      check(await ping, 'the ping to fail', 'it was answered');
    },
  },
  {
    name: 'fault-stalled-handshake',
    rule: 'lifecycle',
    needs: ['connections', 'relay'],
    title: 'A connection to a peer that accepts and says nothing is never ready, and can be closed',
    async run(t) {
      const host = await listen(t);
      const relay = await openRelay(t, host.listener.address);
      relay?.stall(true);
      const client = dial(t, relay?.address as string);
      const bystander = dial(t, host.listener.address);
      await bystander.becomesReady();
      await t.wait('the listener to close despite an unfinished handshake', host.listener.close());
      same(client.isReady, false, 'whether the connection became ready');
      client.connection.close(GONE);
      await client.terminates();
    },
  },
  {
    name: 'release-stalled',
    rule: 'release',
    needs: ['relay'],
    title: 'What is closed while its peer is silent, during the handshake or after it, leaves no socket or timer',
    async run(t) {
      const { resources, monitor } = t;
      for (const isReady of t.each({ 'during the handshake': false, 'after the handshake': true })) {
        const host = await resources.marking(() => listen(t));
        const relay = await openRelay(t, host.listener.address);
        relay?.stall(!isReady);
        await resources.marking(async () =>
          isReady ? join(t, host, relay?.address) : dial(t, relay?.address as string),
        );
        relay?.stall(true);
        // A whole call on another connection gives the dial time to get as far as it can.
        await (await join(t, host)).barrier();
        for (const connection of monitor.connections) connection.close(GONE);
        await t.wait('the listener to close', host.listener.close());
        // The relay stays stalled: cutting it would clean up for the transport.
        const left = (): string => `there remained ${resources.marked().join('; ')}`;
        await t.until(
          'every socket and timer to go without the peer’s help',
          () => resources.marked().length === 0,
          left,
        );
      }
    },
  },
];
