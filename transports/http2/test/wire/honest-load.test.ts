import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { Code } from '@switchyard/grpc';
import { compile } from '@switchyard/tooling';
import { expect, test } from 'vitest';
import {
  answer,
  call,
  data,
  END_STREAM,
  headers,
  message,
  RESPONSE,
  repeat,
  request,
  reset,
  trailers,
} from './frames.js';
import { aborted, collect, failureOf, HELLO, scriptedClient, scriptedServer } from './setup.js';

// Heavy but honest traffic, with every guard at its default.

const waitForCancel = (_, { signal }) => aborted(signal).then(() => HELLO);

test('a long stream survives 1,500 quick cancellations from a scripted client', async () => {
  const peer = await scriptedClient({ unary: waitForCancel });
  peer.send(headers(1, request('Bidi')), data(1, message('before')));
  peer.send(repeat(1500, (i) => Buffer.concat([call(2 * i + 3), reset(2 * i + 3, 'CANCEL')])));
  peer.send(data(1, message('after'), END_STREAM));
  expect(await peer.outcome(1)).toMatchObject({ status: Code.OK, texts: ['before', 'after'] });
  expect([...peer.all('GOAWAY'), ...peer.all('RST_STREAM')]).toEqual([]);
});

test('a long stream survives 1,500 quick cancellations whose answers a scripted server still sends', async () => {
  const { client, peer } = await scriptedServer();
  const long = collect(client.down(HELLO));
  const controllers = Array.from({ length: 1500 }, () => new AbortController());
  const failures = controllers.map(({ signal }) => failureOf(client.unary(HELLO, { signal })));
  await peer.next('HEADERS', { id: 3001 });
  for (const controller of controllers) controller.abort();
  peer.send(
    repeat(1500, (i) => answer(2 * i + 3)),
    headers(1, RESPONSE),
    data(1, message('after')),
    trailers(1),
  );
  expect((await long).map(String)).toEqual(['after']);
  expect(new Set((await Promise.all(failures)).map(({ code }) => code))).toEqual(new Set([Code.CANCELLED]));
  await peer.settle();
  expect(peer.all('RST_STREAM')).toHaveLength(1500);
});

test('a server keeps a client whose requests keep crossing its early answers', async () => {
  const peer = await scriptedClient({ up: () => HELLO }, { http2: { uselessFrameLimit: { burst: 20, perSecond: 0 } } });
  const ids = Array.from({ length: 500 }, (_, i) => 2 * i + 1);
  peer.send(...ids.map((id) => headers(id, request('Up'))));
  await peer.next('RST_STREAM', { id: 999 });
  peer.send(...ids.flatMap((id) => [data(id, message('late'), END_STREAM), reset(id, 'CANCEL')]), call(1001));
  expect(await peer.outcome(1001)).toMatchObject({ status: Code.OK });
});

test('100,000 small calls and then 64 parallel replies of 1 MiB all succeed on one connection', async () => {
  // In a process of its own, because leak detection makes each call several times slower.
  const program = await compile(new URL('./small-then-large.ts', import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [program]);
  expect(JSON.parse(stdout)).toEqual({ small: 100_000, large: 64, connections: 1 });
});
