import { Code } from '@switchyard/core';
import { fails, HANGING, METHODS, openChannel, serve, signalled, start, started } from '../../harness/application.js';
import { check, same } from '../../harness/expect.js';
import { cut, GONE, openRelay } from '../../harness/link.js';
import { note } from '../../harness/notes.js';
import { later, withEnoughTime } from '../../harness/timing.js';
import type { Case } from '../../harness/trial.js';

export const outageCases: Case[] = [
  {
    name: 'outage-cut',
    rule: 'lost-link',
    title: 'A call whose link is lost is UNAVAILABLE and is not repeated, its handler is signalled, and the next works',
    async run(t) {
      const served = await serve(t, { handlers: HANGING });
      const relay = await openRelay(t, served.address);
      const { client, works } = openChannel(t, relay?.address ?? served.address);
      const call = later(client.unary(note()));
      const context = await started(t, served);
      if (relay) cut(t, relay);
      else t.monitor.connectionsOf('server')[0]?.close(GONE);
      await fails(t, call, Code.UNAVAILABLE);
      await signalled(t, context);
      await works();
      same(served.contexts.length, 1, 'the number of times that the handler ran');
    },
  },
  {
    name: 'outage-restart',
    rule: 'recovery',
    needs: ['connections'],
    title: 'A channel works again when its server has gone and another has taken the address',
    async run(t) {
      const { server, address, channel, client, works } = await start(t);
      await works();
      await t.wait('the server to close', server.close());
      await t.until('the channel to notice', () => channel.state !== 'READY');
      await fails(t, client.unary(note()), Code.UNAVAILABLE);
      await serve(t, { address });
      await works();
    },
  },
  {
    name: 'outage-silent-handshake',
    rule: 'recovery',
    needs: ['connections', 'relay'],
    title: 'When a peer accepts and says nothing, the attempt times out, calls are UNAVAILABLE and the channel redials',
    async run(t) {
      const relay = await openRelay(t, (await serve(t)).address);
      await withEnoughTime(async (connectTimeoutMs) => {
        relay?.stall(true);
        const { channel, client, works } = openChannel(t, relay?.address as string, { channel: { connectTimeoutMs } });
        await fails(t, client.unary(note()), Code.UNAVAILABLE);
        relay?.stall(false);
        // The attempt that is under way may have begun during the stall.
        const attempts = (): number => t.monitor.connectionsOf('client').length;
        const enough = attempts() + 2;
        await t.until('the channel to redial', () => channel.state === 'READY' || attempts() >= enough);
        const isReady = channel.state === 'READY';
        if (isReady) await works();
        await channel.close();
        return isReady;
      });
    },
  },
  {
    name: 'keepalive-silent',
    rule: 'ping',
    needs: ['ping', 'relay', 'clientStreams'],
    title: 'When a link goes silent in mid-stream, keepalive makes the call UNAVAILABLE and signals its handler',
    async run(t) {
      await withEnoughTime(async (ms) => {
        const keepalive = { intervalMs: ms, timeoutMs: ms };
        const served = await serve(t, { handlers: { bidi: (requests) => requests }, server: { keepalive } });
        const relay = await openRelay(t, served.address);
        const call = openChannel(t, relay?.address as string, { channel: { keepalive } }).channel.openCall(
          METHODS.bidi,
        );
        const [reply] = await Promise.allSettled([call.read(), call.write(note())]);
        if (reply.status === 'rejected') return false;
        relay?.stall(true);
        await fails(t, call.read(), Code.UNAVAILABLE);
        await signalled(t, await started(t, served));
        return true;
      });
    },
  },
  {
    name: 'keepalive-healthy',
    rule: 'ping',
    needs: ['ping', 'clientStreams'],
    title: 'A quiet call outlives several keepalive pings',
    async run(t) {
      const app = await start(t, { server: { keepalive: { intervalMs: 2 } } });
      const call = app.channel.openCall(METHODS.bidi);
      await t.until('the server to ping 4 times', () => (t.monitor.connectionsOf('server')[0]?.pings ?? 0) >= 4);
      await t.wait('the call to take a request', call.write(note()));
      same(await t.wait('the call to reply', call.read()), note(), 'the reply');
      const roundTripMs = await t.wait('the channel’s ping to be answered', app.channel.ping());
      check(roundTripMs >= 0, 'a round trip in milliseconds', `it was ${roundTripMs}`);
    },
  },
  {
    name: 'keepalive-drop',
    rule: 'no-throw',
    needs: ['ping'],
    title: 'A connection that drops just as a ping falls due gives its call one status, and throws nothing',
    async run(t) {
      const keepalive = { intervalMs: 2 };
      const served = await serve(t, { handlers: HANGING, server: { keepalive } });
      for (const side of t.each({ 'dropped by the client': 'client', 'dropped by the server': 'server' } as const)) {
        const call = later(openChannel(t, served.address).client.unary(note()));
        const context = await started(t, served, served.contexts.length + 1);
        const pinging = t.monitor.connectionsOf('server').at(-1);
        const dropping = t.monitor.connectionsOf(side).at(-1);
        t.monitor.onPing = (connection) => connection === pinging && queueMicrotask(() => dropping?.close(GONE));
        await fails(t, call, Code.UNAVAILABLE);
        await signalled(t, context);
      }
    },
  },
];
