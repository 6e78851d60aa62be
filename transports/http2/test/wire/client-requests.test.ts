import { readFileSync } from 'node:fs';
import { gunzipSync, inflateSync } from 'node:zlib';
import { Code, jsonCodec, Metadata } from '@switchyard/grpc';
import { describe, expect, test, vi } from 'vitest';
import { answer, data, headers, MAX_FRAME, message, RESPONSE, reset, trailers, windowUpdate } from './frames.js';
import { failureOf, HELLO, Raw, scriptedServer, startUnary } from './setup.js';

const MS_BY_UNIT = { H: 3_600_000, M: 60_000, S: 1000, m: 1, u: 1e-3, n: 1e-6 };

describe('requests', () => {
  test('have the required headers, pseudo-headers first and metadata last', async () => {
    const rig = await scriptedServer({ userAgent: 'shop/2' });
    const metadata = new Metadata({ 'x-id': 'a' }).append('x-bin', Buffer.of(0xfb, 0xff)).append('x-bin', Buffer.of(1));
    const { fields, names } = await startUnary(rig, { metadata });
    expect(fields).toEqual({
      ':method': 'POST',
      ':scheme': 'http',
      ':path': '/wire.Raw/Unary',
      ':authority': `127.0.0.1:${rig.port}`,
      te: 'trailers',
      'content-type': 'application/grpc',
      'user-agent': expect.stringMatching(/^shop\/2 grpc-[a-z-]+\/\d/),
      'grpc-accept-encoding': expect.stringContaining('gzip'),
      'x-id': 'a',
      'x-bin': ['+/8', 'AQ'],
    });
    expect(names.slice(0, 4).every((name) => name.startsWith(':'))).toBe(true);
    expect(names.slice(-3)).toEqual(['x-id', 'x-bin', 'x-bin']);
    expect(await rig.peer.outcome(1)).toMatchObject({ texts: ['hello'], reset: undefined });
    expect(rig.peer.settings.enablePush).toBe(0);
  });

  test('carry an overridden authority and the content subtype', async () => {
    const { channel, peer } = await scriptedServer({ authority: 'orders.example' });
    channel.openCall({ ...Raw.methods.bidi, requestCodec: jsonCodec(), responseCodec: jsonCodec() });
    const { fields } = await peer.next('HEADERS');
    expect(fields).toMatchObject({ ':authority': 'orders.example', 'content-type': 'application/grpc+json' });
  });

  test("name the package's version", async () => {
    const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
    const { fields } = await startUnary(await scriptedServer());
    expect(fields['user-agent']).toBe(`grpc-node-switchyard/${version}`);
  });

  test('have one user-agent, even when the metadata has one too', async () => {
    const { fields } = await startUnary(await scriptedServer(), { metadata: { 'user-agent': 'forwarded/1' } });
    expect(fields['user-agent']).toBeTypeOf('string');
  });

  test.each([30_000, 100_000_000, 30 * 86_400_000, 1e14])(
    'say that %d ms are left in at most eight digits',
    async (timeoutMs) => {
      const { fields } = await startUnary(await scriptedServer(), { timeoutMs });
      const [, digits, unit] = /^(\d{1,8})([HMSmun])$/.exec(fields['grpc-timeout']);
      expect(digits * MS_BY_UNIT[unit]).toBeGreaterThan(timeoutMs - 20_000);
      expect(digits * MS_BY_UNIT[unit]).toBeLessThanOrEqual(timeoutMs + MS_BY_UNIT[unit]);
    },
  );

  test('are not sent at all once the deadline has passed', async () => {
    const { client, peer } = await scriptedServer();
    await expect(client.unary(HELLO, { timeoutMs: 0 })).rejects.toMatchObject({ code: Code.DEADLINE_EXCEEDED });
    await peer.settle();
    expect(peer.all('HEADERS')).toEqual([]);
  });

  test('are reset with CANCEL at the deadline', async () => {
    const rig = await scriptedServer();
    const { result } = await startUnary(rig, { timeoutMs: 150 });
    expect(await result).toMatchObject({ code: Code.DEADLINE_EXCEEDED });
    expect(await rig.peer.next('RST_STREAM')).toMatchObject({ id: 1, code: 'CANCEL' });
  });

  test.each([
    ['gzip', gunzipSync],
    ['deflate', inflateSync],
  ])('are compressed with %s, but for a message that opts out', async (compression, decompress) => {
    const { channel, peer } = await scriptedServer({ compression });
    const call = channel.openCall(Raw.methods.bidi);
    const body = Buffer.alloc(1000, 'a');
    await call.write(body);
    await call.write(body, { compress: false });
    call.halfClose();
    const { blocks, messages } = await peer.outcome(1);
    expect([blocks[0]['grpc-encoding'], ...messages.map(({ flag }) => flag)]).toEqual([compression, 1, 0]);
    expect([decompress(messages[0].body), messages[1].body]).toEqual([body, body]);
  });

  test('that succeed are never reset, and hold no empty DATA before the last', async () => {
    const rig = await scriptedServer();
    for (const body of [HELLO, Buffer.alloc(0), Buffer.alloc(MAX_FRAME - 5), Buffer.alloc(100_000)]) {
      const { id, result } = await startUnary(rig, {}, body);
      await rig.peer.outcome(id);
      rig.peer.send(answer(id));
      expect(await result).toBe('reply');
    }
    await rig.peer.settle();
    expect(rig.peer.all('RST_STREAM')).toEqual([]);
    expect(rig.peer.all('DATA', { endsStream: false }).filter(({ payload }) => payload.length === 0)).toEqual([]);
    expect(Math.max(...rig.peer.all('DATA').map(({ payload }) => payload.length))).toBeLessThanOrEqual(MAX_FRAME);
  });
});

describe('cancelling', () => {
  test('an upload resets it without a half-close', async () => {
    const { channel, peer } = await scriptedServer();
    const call = channel.openCall(Raw.methods.up);
    await call.write(HELLO);
    await peer.next('DATA');
    call.cancel();
    expect(await peer.outcome(1)).toMatchObject({ texts: ['hello'], reset: 'CANCEL' });
  });

  test('by leaving a loop resets the stream, and what crosses the reset is dropped', async () => {
    const rig = await scriptedServer();
    const replies = rig.client.down(HELLO);
    await rig.peer.next('HEADERS');
    rig.peer.send(headers(1, RESPONSE), data(1, message('a')));
    for await (const _ of replies) break;
    await rig.peer.next('RST_STREAM', { id: 1, code: 'CANCEL' });
    rig.peer.send(data(1, message('b')), trailers(1), reset(1, 'CANCEL'));
    const { id, result } = await startUnary(rig);
    rig.peer.send(answer(id));
    expect(await result).toBe('reply');
    expect(rig.peer.all('RST_STREAM')).toHaveLength(1);
  });

  test('inside a callback gives one status, though the rest of the answer is in the same read', async () => {
    const rig = await scriptedServer();
    const controller = new AbortController();
    const onTrailers = vi.fn();
    const options = { signal: controller.signal, onHeaders: () => controller.abort(), onTrailers };
    const { result } = await startUnary(rig, options);
    rig.peer.send(answer(1));
    expect(await result).toMatchObject({ code: Code.CANCELLED });
    await rig.peer.settle();
    expect(onTrailers).toHaveBeenCalledOnce();
  });
});

describe("the server's settings", () => {
  test('metadata over its header list limit fails the call before anything is sent', async () => {
    const rig = await scriptedServer({}, { maxHeaderListSize: 1000 });
    const error = await failureOf(rig.client.unary(HELLO, { metadata: { 'x-big': 'x'.repeat(1000) } }));
    expect(error).toMatchObject({ code: Code.RESOURCE_EXHAUSTED, statusMessage: expect.stringContaining('1000') });
    const { id, fields, result } = await startUnary(rig);
    expect(fields).not.toHaveProperty('x-big');
    rig.peer.send(answer(id));
    expect(await result).toBe('reply');
  });

  test.each([
    [1, 10],
    [256, 1000],
  ])('a limit of %d streams queues %d parallel calls, and all succeed', async (maxStreams, count) => {
    const { client, peer } = await scriptedServer({}, { maxStreams });
    const tags = Array.from({ length: count }, (_, i) => String(i));
    const replies = Promise.all(tags.map((tag) => client.unary(Buffer.from(tag))));
    for (let done = 0; done < count; done += maxStreams) {
      const allowed = Math.min(count, done + maxStreams);
      await peer.until(() => peer.all('DATA', { endsStream: true }).length >= allowed);
      await peer.settle();
      const open = peer.all('HEADERS').slice(done);
      expect(open).toHaveLength(allowed - done);
      for (const { id } of open) peer.send(answer(id, peer.bytesOn(id).subarray(5)));
    }
    expect((await replies).map(String)).toEqual(tags);
  });

  test('a call that ends while it waits for a stream is never sent, and a raised limit admits the next', async () => {
    const rig = await scriptedServer({}, { maxStreams: 0 });
    const { client, peer } = rig;
    const late = failureOf(client.unary(HELLO, { timeoutMs: 20 }));
    const patient = client.unary(Buffer.from('patient'), { timeoutMs: 50_000 });
    expect(await late).toMatchObject({ code: Code.DEADLINE_EXCEEDED });
    peer.sendSettings({ maxStreams: 1 });
    const { id, fields } = await peer.next('HEADERS');
    expect((await peer.outcome(id)).texts).toEqual(['patient']);
    // The time spent in the queue has come off.
    expect(Number.parseInt(fields['grpc-timeout'], 10) * MS_BY_UNIT[fields['grpc-timeout'].at(-1)]).toBeLessThan(
      49_995,
    );
    peer.send(answer(id));
    await patient;
    expect([peer.all('HEADERS').length, peer.all('RST_STREAM')]).toEqual([1, []]);
  });

  test('a fast writer stalls behind a stopped reader, other calls go on, and order is kept', async () => {
    const rig = await scriptedServer({}, { window: 65535 });
    const { client, peer } = rig;
    peer.send(windowUpdate(0, 2 ** 30));
    let written = 0;
    const requests = function* () {
      while (written < 3000) yield Buffer.from(String(written++).padEnd(1024));
    };
    const upload = client.up(requests());
    await peer.next('HEADERS');
    await peer.until(() => peer.bytesOn(1).length >= 65535);
    const other = await startUnary(rig);
    await peer.outcome(other.id);
    peer.send(answer(other.id));
    expect(await other.result).toBe('reply');
    await peer.settle();
    expect(peer.bytesOn(1)).toHaveLength(65535);
    expect(written).toBeLessThan(1500);
    peer.send(windowUpdate(1, 2 ** 30));
    expect((await peer.outcome(1)).texts.map(Number)).toEqual([...Array(3000).keys()]);
    peer.send(answer(1));
    await upload;
  });
});
