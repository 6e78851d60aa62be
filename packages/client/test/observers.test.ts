import { Code, observeAll, StatusError } from '@switchyard/core';
import { expect, onTestFinished, test, vi } from 'vitest';
import { captureWarnings } from './support/clock.js';
import { dial, failure, pair, retryConfig } from './support/echo.js';

test('an observer sees the channel, its connection, and a call through its attempts', async () => {
  const unary = vi.fn((note) => note).mockRejectedValueOnce(new StatusError(Code.UNAVAILABLE));
  const { client, channel, events } = await pair({ unary }, { observe: true, serviceConfig: retryConfig() });
  await channel.waitForReady();
  await client.unary({ text: 'abc' });
  await channel.shutdown();
  expect(events.map(({ type, state }) => state ?? type)).toEqual([
    ...['open', 'CONNECTING', 'connection-open', 'READY', 'call-start'],
    ...['attempt-start', 'attempt-sent', 'message-sent', 'attempt-end'],
    ...['attempt-start', 'attempt-sent', 'message-sent', 'message-received', 'attempt-end'],
    ...['call-end', 'SHUTDOWN', 'connection-shutdown', 'connection-close', 'close'],
  ]);
  const all = (type) => events.filter((event) => event.type === type);
  const [end] = all('call-end');
  expect(end).toMatchObject({ status: { code: Code.OK }, bytesSent: 5, bytesReceived: 5 });
  expect(
    all('attempt-end').map(({ attempt, status }) => [attempt.kind, attempt.call === end.call, status.code]),
  ).toEqual([
    ['first', true, Code.UNAVAILABLE],
    ['retry', true, Code.OK],
  ]);
  expect(all('attempt-sent')[0].connection).toBe(all('connection-open')[0].connection);
});

test('a failure to connect is an event', async () => {
  const { client, events } = dial('inproc:nobody', { observe: true });
  await failure(client.unary({}));
  expect(events.find(({ type }) => type === 'connect-failed')).toMatchObject({ address: 'inproc:nobody' });
});

test('an observer that comes late is told what is open, and sees only whole calls', async () => {
  const { client, channel } = await pair();
  await channel.waitForReady();
  const earlier = client.unary({});
  const types = [];
  onTestFinished(
    observeAll((event) => {
      const { owner } = event.call ?? event.attempt?.call ?? event.connection ?? event;
      if (owner?.kind === 'channel') types.push(event.type);
    }),
  );
  await earlier;
  expect(types).toEqual(['open', 'state', 'connection-open']);
});

test('an observer or state listener that throws harms no call', async () => {
  const warnings = captureWarnings();
  const fail = () => {
    throw new Error('bug');
  };
  const { client, channel } = await pair({}, { observers: [fail] });
  channel.watchState(fail);
  expect((await client.unary({ n: 1 })).n).toBe(1);
  expect(new Set(warnings)).toEqual(new Set(['Error: An observer threw: bug', 'Error: A state listener threw: bug']));
});
