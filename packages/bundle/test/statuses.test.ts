import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import net from 'node:net';
import { Code, StatusError } from '@switchyard/grpc';
import { describe, expect, onTestFinished, test } from 'vitest';
import { call } from '../../../transports/http2/test/wire/frames.js';
import { ScriptedPeer } from '../../../transports/http2/test/wire/peer.js';
import { collect, failureOf, serve, TRANSPORTS } from './support/transports.js';

const portOf = (address) => Number(address.split(':').at(-1));
const failWith = (text, options) => () => {
  throw new StatusError(Code.INVALID_ARGUMENT, text, options);
};

describe.each(TRANSPORTS)('over %s', (transport) => {
  test.each(['x', 'é', '😀'])('the code and details survive a long text of %s', async (character) => {
    const details = [{ typeUrl: 'type.googleapis.com/shop.Reason', value: Buffer.alloc(20, 7) }];
    const text = character.repeat(character === 'x' ? 7000 : 4000);
    const { client } = await serve(transport, { unary: failWith(text, { details }) });
    expect(await failureOf(client.unary(Buffer.of()))).toMatchObject({
      code: Code.INVALID_ARGUMENT,
      statusMessage: text,
      details,
    });
  });
});

describe.each(['tcp', 'mount'])('over %s', (transport) => {
  test('a status text is cut to about 8 KiB for a peer that states no limit', async () => {
    const { address } = await serve(transport, { unary: failWith('x'.repeat(20_000)) });
    const peer = new ScriptedPeer(net.connect(portOf(address), '127.0.0.1'), 'client').greet();
    onTestFinished(() => peer.socket.destroy());
    peer.send(call(1));
    const { fields } = await peer.next('HEADERS', { endsStream: true });
    expect(fields['grpc-status']).toBe(String(Code.INVALID_ARGUMENT));
    expect(fields['grpc-message']).toMatch(/^x{7500,8100}\.\.\.$/);
  });

  test.each([
    ['GET', 'gRPC calls use the method POST, not "GET"\n'],
    ['HEAD', ''],
  ])('%s is told to use POST', async (method, body) => {
    const { address } = await serve(transport, {});
    const session = http2.connect(`http://127.0.0.1:${portOf(address)}`);
    onTestFinished(() => session.destroy());
    const stream = session.request({
      ':method': method,
      ':path': '/wire.Raw/Unary',
      'content-type': 'application/grpc',
    });
    const [headers] = await once(stream, 'response');
    expect(headers).toMatchObject({ ':status': 405, allow: 'POST', 'content-type': 'text/plain; charset=utf-8' });
    expect((await collect(stream)).join('')).toBe(body);
  });
});

test.each(['GET', 'POST'])('an HTTP/1.1 %s at a tcp: port is told what the port is', async (method) => {
  const { address, client } = await serve('tcp', {});
  const request = http.request({ host: '127.0.0.1', port: portOf(address), method, agent: false });
  const [response] = await once(request.end(method === 'POST' ? '{}' : undefined), 'response');
  expect(response.statusCode).toBe(505);
  expect((await collect(response)).join('')).toMatch(/^This port serves gRPC/);
  expect(await client.unary(Buffer.of(1))).toEqual(Buffer.of(1));
});

test("the error for too much metadata says what the server's limit is made of", async () => {
  const { client } = await serve('tcp', {});
  const { statusMessage } = await failureOf(client.unary(Buffer.of(), { metadata: { a: 'x'.repeat(13_000) } }));
  expect(statusMessage).toMatch(/limit of 12288.*maxMetadataBytes plus 4096/);
});
