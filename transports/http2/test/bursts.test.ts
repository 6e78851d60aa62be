import { once } from 'node:events';
import { connect } from 'node:net';
import { Duplex } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { createDuplexTransport } from '../src/index.js';
import { dial, serve } from './harness.js';

const NUMBERS = [...Array(100).keys()];

async function connectThrough(wrap = (socket) => socket) {
  const { address } = await serve({ address: 'tcp:127.0.0.1:0' });
  const socket = connect(Number(address.split(':').pop()), '127.0.0.1');
  await once(socket, 'connect');
  const transport = createDuplexTransport({ type: 'given', isLocal: true, dial: () => wrap(socket) });
  const { client } = dial('given:a', { transport });
  await client.unary({});
  await nextTurn();
  const burst = async () => (await Promise.all(NUMBERS.map((n) => client.unary({ n })))).map(({ n }) => n);
  return { socket, burst };
}

test('the first calls of a burst leave while the rest are being made', async () => {
  const { socket, burst } = await connectThrough();
  const before = socket.bytesWritten;
  const replies = burst();
  expect(socket.bytesWritten).toBeGreaterThan(before);
  expect(await replies).toEqual(NUMBERS);
});

test('the rest wait behind an early write that is stuck, and follow it', async () => {
  const { socket, burst } = await connectThrough();
  socket.cork();
  const replies = burst();
  const stuckBytes = socket.writableLength;
  await nextTurn();
  await nextTurn();
  expect(socket.writableLength).toBe(stuckBytes);
  socket.uncork();
  expect(await replies).toEqual(NUMBERS);
});

test("an application's own Duplex is never written to inside a call", async () => {
  let writes = 0;
  const { burst } = await connectThrough((socket) => {
    const duplex = new Duplex({
      read() {},
      write(chunk, _, done) {
        writes++;
        socket.write(chunk, done);
      },
      destroy(error, done) {
        socket.destroy();
        done(error);
      },
    });
    socket.on('data', (chunk) => duplex.push(chunk)).on('end', () => duplex.push(null));
    return duplex;
  });
  const before = writes;
  const replies = burst();
  expect(writes).toBe(before);
  expect(await replies).toEqual(NUMBERS);
});
