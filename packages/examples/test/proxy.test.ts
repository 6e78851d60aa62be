import { once } from 'node:events';
import { Code, createChannel, createClient, createServer, loadProto, StatusError } from '@switchyard/grpc';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { forwardTo } from '../src/proxy.js';

const Echo = (await loadProto(new URL('../src/echo.proto', import.meta.url))).service('demo.Echo');

describe.each([
  ['tcp:127.0.0.1:0', 'inproc:backend'],
  [`shm:proxy-${process.pid}`, 'tcp:127.0.0.1:0'],
])('a proxy from %s to %s', (front, back) => {
  async function throughProxy(handlers) {
    const backend = createServer();
    backend.addService(Echo, handlers);
    const inner = createChannel((await backend.listen(back)).address);
    const proxy = createServer({ fallback: forwardTo(inner) });
    const outer = createChannel((await proxy.listen(front)).address);
    onTestFinished(() => Promise.all([outer, proxy, inner, backend].map((each) => each.close())));
    return createClient(Echo, outer);
  }

  test('carries messages, metadata, headers, trailers and the deadline', async () => {
    const client = await throughProxy({
      async *bidi(notes, { metadata, headers, trailers, deadline }) {
        headers.set('x-id', metadata.getAll('x-id').join());
        trailers.set('x-left', String(deadline - Date.now()));
        yield* notes;
      },
    });
    const seen = {};
    const replies = client.bidi([{ n: 1 }, { n: 2 }], {
      metadata: { 'x-id': ['a', 'b'] },
      timeoutMs: 600_000,
      onHeaders: (headers) => Object.assign(seen, { id: headers.getAll('x-id') }),
      onTrailers: (trailers) => Object.assign(seen, { left: Number(trailers.get('x-left')) }),
    });
    const numbers = [];
    for await (const { n } of replies) numbers.push(n);
    expect([numbers, seen.id]).toEqual([[1, 2], ['a,b']]);
    expect(Math.abs(seen.left - 600_000)).toBeLessThan(60_000);
  });

  test('keeps a failure as it is', async () => {
    const failure = new StatusError(Code.NOT_FOUND, 'no such order', { trailers: { 'x-hint': 'older' } });
    const client = await throughProxy({ unary: () => Promise.reject(failure) });
    const error = await client.unary({}).catch((thrown) => thrown);
    expect([error.message, error.trailers.getAll('x-hint')]).toEqual([failure.message, ['older']]);
    await expect(client.up([])).rejects.toMatchObject({ code: Code.UNIMPLEMENTED });
  });

  test('passes on a cancellation', async () => {
    const controller = new AbortController();
    const cancelled = vi.fn();
    const client = await throughProxy({
      async unary(note, { signal }) {
        controller.abort();
        await once(signal, 'abort');
        cancelled();
        return note;
      },
    });
    await expect(client.unary({}, { signal: controller.signal })).rejects.toMatchObject({ code: Code.CANCELLED });
    await vi.waitFor(() => expect(cancelled).toHaveBeenCalled(), { timeout: 30_000, interval: 5 });
  });

  test('holds back a backend whose client does not read, and only that call', async () => {
    const total = 2000;
    let produced = 0;
    const client = await throughProxy({
      unary: (note) => note,
      *down() {
        for (; produced < total; produced++) yield { payload: Buffer.alloc(64 * 1024) };
      },
    });
    const replies = client.down({});
    await replies.next();
    for (let before = -1; produced > before; ) {
      before = produced;
      for (let i = 0; i < 10; i++) await client.unary({});
    }
    expect(produced).toBeLessThan(total / 2);
    await replies.return();
  });
});
