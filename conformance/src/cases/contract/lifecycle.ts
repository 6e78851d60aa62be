import { setTimeout as delay } from 'node:timers/promises';
import { Code } from '@switchyard/core';
import { check, hasCode, matches, same, showStatus } from '../../harness/expect.js';
import { holdsNothing } from '../../harness/holding.js';
import { connect, DRAIN, dial, finish, GONE, join, listen, SIDES } from '../../harness/link.js';
import type { Case } from '../../harness/trial.js';

export const lifecycleCases: Case[] = [
  {
    name: 'life-connect',
    rule: 'lifecycle',
    needs: ['connections'],
    title: 'A connection becomes ready, and closing it reports the status given and terminates both ends',
    async run(t) {
      const { client, server } = await connect(t);
      client.connection.close({ code: Code.ABORTED, message: 'enough' });
      const { status } = await client.terminates();
      same([status.code, status.message], [Code.ABORTED, 'enough'], 'the reason for the shutdown');
      hasCode((await server.terminates()).status, Code.UNAVAILABLE, 'the server’s connection');
    },
  },
  {
    name: 'life-end-connecting',
    rule: 'lifecycle',
    title: 'A connection that is closed or shut down before it is ready terminates, and never becomes ready',
    async run(t) {
      const { listener, accepted } = await listen(t);
      for (const isGraceful of t.each({ close: false, shutdown: true })) {
        const side = dial(t, listener.address);
        if (isGraceful) side.connection.shutdown(DRAIN);
        else side.connection.close(GONE);
        same((await side.terminates()).status.message, GONE.message, 'the reason for the shutdown');
        same(side.isReady, false, 'whether it became ready');
      }
      for (const side of accepted) await side.terminates();
    },
  },
  {
    name: 'life-late-calls',
    rule: 'lifecycle',
    needs: ['connections'],
    title: 'Closing twice, and shutting down or pinging a terminated connection, are harmless',
    async run(t) {
      const { client, server } = await connect(t);
      client.connection.close(GONE);
      client.connection.close({ code: Code.INTERNAL, message: 'again' });
      for (const side of t.each({ client, server })) {
        const { status } = await side.terminates();
        side.connection.shutdown(DRAIN);
        side.connection.close(GONE);
        same((await side.ping())?.code, status.code, 'the code with which a late ping fails');
      }
      same(client.reason?.status.message, GONE.message, 'the reason for the shutdown');
    },
  },
  {
    name: 'life-peer',
    rule: 'peer',
    needs: ['connections'],
    title: 'Both ends report typed addresses, and agree on the security level',
    async run(t) {
      const { client, server } = await connect(t);
      for (const { peer } of t.each({ client: client.connection, server: server.connection })) {
        matches(peer.address, /^[a-z][a-z0-9+.-]*:/, 'peer.address');
        matches(peer.localAddress, /^[a-z][a-z0-9+.-]*:/, 'peer.localAddress');
        matches(peer.securityLevel, /^(none|integrity|privacy)$/, 'peer.securityLevel');
      }
      same(server.connection.peer.securityLevel, client.connection.peer.securityLevel, 'the server’s security level');
    },
  },
  {
    name: 'life-ping',
    rule: 'ping',
    needs: ['ping'],
    title: 'Pings from either end are answered, several at once, when ready and while draining',
    async run(t) {
      const link = await connect(t);
      const call = await link.call();
      for (const isDraining of t.each({ ready: false, draining: true })) {
        if (isDraining) link.server.connection.shutdown(DRAIN);
        const failures = await Promise.all([link.client.ping(), link.server.ping(), link.server.ping()]);
        for (const failure of failures) check(!failure, 'the ping to be answered', showStatus(failure ?? GONE));
      }
      await finish(call);
    },
  },
  {
    name: 'life-ping-closed',
    rule: 'ping',
    needs: ['ping'],
    title: 'A ping that is under way when its connection closes fails with the reason',
    async run(t) {
      const { client } = await connect(t);
      const ping = client.ping();
      client.connection.close(GONE);
      same((await ping)?.message, GONE.message, 'the failure of the ping');
    },
  },
  {
    name: 'life-last-heard',
    rule: 'ping',
    needs: ['ping'],
    title: 'lastHeardAt follows performance.now() as calls arrive',
    async run(t) {
      const link = await connect(t);
      await link.barrier();
      const before = performance.now();
      // A transport may read the clock once for each turn of the event loop.
      await delay(2);
      await link.barrier();
      for (const sides of t.each(SIDES)) {
        const { lastHeardAt } = sides(link)[0].connection;
        const now = performance.now();
        check(before <= lastHeardAt && lastHeardAt <= now, `a time from ${before} to ${now}`, `it was ${lastHeardAt}`);
      }
    },
  },
  {
    name: 'life-client-holds-nothing',
    rule: 'process-exit',
    title: 'A client connection that has been used does not keep the process alive',
    async run(t) {
      const host = await listen(t);
      await t.resources.marking(async () => (await join(t, host)).barrier());
      await holdsNothing(t);
    },
  },
  {
    name: 'life-listener-holds',
    rule: 'process-exit',
    title: 'A listener keeps the process alive',
    async run(t) {
      const before = process.getActiveResourcesInfo().length;
      await t.resources.marking(() => listen(t));
      // Listeners may share a handle that is older than this case.
      const isHeld = t.resources.holding().length > 0 || process.getActiveResourcesInfo().length > before;
      check(isHeld, 'the listener to have a timer or handle that is ref’d', 'it has none');
    },
  },
];
