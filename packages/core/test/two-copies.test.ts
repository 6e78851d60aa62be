import { compile } from '@switchyard/tooling';
import { describe, expect, it, onTestFinished } from 'vitest';
import * as first from './second-copy.js';

const second: typeof first = await import(await compile(new URL('./second-copy.ts', import.meta.url)));

describe.each([
  ['this copy calls the other', first, second],
  ['the other copy calls this', second, first],
])('when two copies are installed and %s', (_name, near, far) => {
  it('errors and metadata are recognised, though their classes differ', () => {
    class NotFound extends near.StatusError {}
    const error = new far.StatusError(far.Code.NOT_FOUND);
    expect(near.StatusError).not.toBe(far.StatusError);
    expect([error instanceof near.StatusError, error.trailers instanceof near.Metadata]).toEqual([true, true]);
    expect([error instanceof NotFound, new Error() instanceof near.StatusError]).toEqual([false, false]);
    expect([...new near.Metadata(far.Metadata.received(['odd!', 'x']))]).toEqual([['odd!', 'x']]);
  });

  it('metadata, errors, credentials, plugins and observers pass between them', async () => {
    const codecs = { requestCodec: near.bytesCodec, responseCodec: near.bytesCodec };
    const fail = { path: '/test.Copies/Fail', requestStream: false, responseStream: false, ...codecs } as const;
    const service = { name: 'test.Copies', methods: { fail } };
    const details = [{ typeUrl: 'test/Detail', value: Buffer.of(1) }];
    const ended: string[] = [];
    onTestFinished(near.observeAll((event) => event.type === 'call-end' && ended.push(event.call.owner.kind)));

    await using server = far.createServer({ registry: near.createRegistry([far.inprocTransport()]) });
    server.addService(service, {
      fail(_request, { metadata }) {
        throw new near.StatusError(near.Code.ABORTED, 'as asked', { trailers: metadata, details });
      },
    });
    await server.listen('inproc:copies', { credentials: near.local() });
    const registry = far.createRegistry([near.inprocTransport()]);
    await using channel = near.createChannel('inproc:copies', { registry, credentials: far.insecure() });

    const metadata = new far.Metadata({ 'x-id': '7' });
    const error = await far
      .createClient(service, channel)
      .fail(Buffer.of(), { metadata })
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(far.StatusError);
    expect([error.code, error.trailers.get('x-id'), error.details]).toEqual([near.Code.ABORTED, '7', details]);
    expect(ended).toEqual(['server', 'channel']);
  });
});
