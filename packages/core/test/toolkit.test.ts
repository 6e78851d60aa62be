import { binaryKey, bytesCodec, Code, type Codec, Metadata, type ReadableBuffer, type Status } from '@switchyard/core';
import { DEFAULT_LIMITS, MESSAGE_OVERHEAD, OK, Queue, Roster, type RosterEntry } from '@switchyard/core/internal';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { headFor, pooled, ScriptedConnection, ScriptedStream, WipingPool } from './support.js';

const GONE: Status = { code: Code.UNAVAILABLE, message: 'gone' };
const unserializable = () => {
  const serialize = () => {
    throw new Error('no bytes');
  };
  return new Metadata().set(binaryKey('a-bin', { serialize, parse: String }), '');
};

/** Every event of a connection and its streams, in one log. */
function recorder() {
  const log: string[] = [];
  const note = (text: string) => () => void log.push(text);
  const stream = {
    onMessage(buffer: ReadableBuffer) {
      log.push(`message ${buffer.readByte()}`);
      buffer.release();
    },
    onObject: note('object'),
    onWritable: note('writable'),
    onHeaders: note('headers'),
    onWriteClosed: note('write-closed'),
    onHalfClose: note('half-close'),
    onClose: ({ code }: Status, progress = '') => void log.push(`close ${code} ${progress}`.trim()),
  };
  const connection = {
    onReady() {},
    onShutdown: note('shutdown'),
    onTerminated: note('terminated'),
    onStream: () => stream,
  };
  return { log, stream, connection };
}

function clientSide(head = headFor('/a/b')) {
  const events = recorder();
  const connection = new ScriptedConnection(events.connection);
  connection.ready();
  const stream = connection.openStream(head, DEFAULT_LIMITS, events.stream) as ScriptedStream;
  return { log: events.log, connection, stream, events: events.stream };
}

function serverSide() {
  const events = recorder();
  const connection = new ScriptedConnection();
  connection.offer(() => events.connection);
  const stream = new ScriptedStream(DEFAULT_LIMITS);
  connection.receiveStream(stream, headFor('/a/b'));
  return { log: events.log, connection, stream };
}

describe('BaseStream', () => {
  it('holds a status behind unread messages, and frees the transport meanwhile', () => {
    const { log, stream, connection } = clientSide();
    for (const n of [1, 2]) stream.receiveMessage(pooled(new WipingPool(), Buffer.of(n)));
    stream.receiveStatus(GONE);
    expect([stream.disposals, connection.streamCount]).toEqual([1, 0]);
    stream.request(1);
    expect(log).toEqual(['write-closed', 'message 1']);
    stream.request(1);
    stream.cancel(GONE);
    expect([log.slice(2), stream.disposals]).toEqual([['message 2', 'close 14 processed'], 1]);
  });

  it('does not nest deliveries when a reader asks from inside one', () => {
    const { stream, events } = clientSide();
    const count = 20_000;
    for (let i = 0; i < count; i++) stream.receiveObject(i, bytesCodec, 0);
    let delivered = 0;
    events.onObject = () => {
      delivered++;
      stream.request(1);
    };
    stream.request(1);
    expect(delivered).toBe(count);
  });

  it('stops a writer of empty messages by their count, and wakes it once', () => {
    const { log, stream } = clientSide();
    let written = 1;
    while (stream.write(Buffer.alloc(0), bytesCodec, false)) written++;
    expect(written).toBe(2048);
    stream.receiveCredit(MESSAGE_OVERHEAD);
    stream.receiveCredit(MESSAGE_OVERHEAD);
    expect(log).toEqual(['writable']);
  });

  it('returns credit for what is read, not for what arrives', () => {
    const { stream } = serverSide();
    stream.receiveObject({}, bytesCodec, 200_000);
    expect(stream.sent).toEqual([]);
    stream.request(1);
    expect(stream.sent).toEqual([['credit', 200_000 + MESSAGE_OVERHEAD]]);
  });

  it('reports a close only when its output has left', () => {
    const { log, stream } = serverSide();
    stream.isCongested = true;
    stream.close(OK);
    expect(log).toEqual([]);
    stream.flush();
    expect(log).toEqual(['close 0']);
  });

  it('sends nothing for a codec that fills less than it reserved', () => {
    const { stream } = serverSide();
    const careless: Codec = {
      ...bytesCodec,
      encodeInto(_message, sink) {
        sink.reserve(64);
        return 1;
      },
    };
    expect(() => stream.write('x', careless, false)).toThrow(/must fill the room/);
    expect(stream.sent).toEqual([]);
  });

  it('ends with INTERNAL when metadata cannot be serialized', async () => {
    const client = clientSide(headFor('/a/b', { metadata: unserializable() }));
    expect(client.log).toEqual([]);
    await Promise.resolve();
    expect(client.log).toEqual(['close 13 processed']);

    const [headers, trailers] = [serverSide().stream, serverSide().stream];
    headers.sendHeaders(unserializable());
    trailers.close({ ...OK, trailers: unserializable() });
    expect([headers.sent, trailers.sent]).toEqual([[['status', 13]], [['status', 13]]]);
  });
});

describe('BaseConnection', () => {
  it('accepts streams while draining until the client answers, and terminates after the last', async () => {
    const { log, connection, stream } = serverSide();
    const [racing, late] = [new ScriptedStream(DEFAULT_LIMITS), new ScriptedStream(DEFAULT_LIMITS)];
    connection.shutdown({ status: GONE, reconnect: true });
    expect(connection.receiveStream(racing, headFor('/a/b'))).toBe(true);
    connection.receiveShutdown();
    expect(connection.receiveStream(late, headFor('/a/b'))).toBe(false);
    stream.close(OK);
    racing.close(OK);
    await Promise.resolve();
    expect(connection.sent).toEqual(['shutdown', 'end']);
    expect(log).toEqual(['shutdown', 'close 0', 'close 0', 'terminated']);
  });

  it('waits only five seconds for that answer', () => {
    vi.useFakeTimers();
    const { connection, stream } = serverSide();
    stream.close(OK);
    connection.shutdown({ status: GONE, reconnect: true });
    vi.advanceTimersByTime(4999);
    expect(connection.sent).toEqual(['shutdown']);
    vi.advanceTimersByTime(1);
    expect(connection.sent).toEqual(['shutdown', 'end']);
  });

  it('ends streams and pings when the link is lost, and takes no more', async () => {
    const { log, connection, events } = clientSide();
    const done = vi.fn();
    connection.ping(done);
    connection.lose(GONE);
    connection.openStream(headFor('/a/b'), DEFAULT_LIMITS, events);
    await Promise.resolve();
    expect(log).toEqual(['shutdown', 'close 14 processed', 'terminated', 'close 14 unsent']);
    expect(done.mock.calls).toEqual([[GONE]]);
  });
});

it('a queue and a roster keep the order that arrays do', () => {
  const property = fc.property(fc.array(fc.tuple(fc.boolean(), fc.nat()), { size: 'medium' }), (steps) => {
    const [queue, queued] = [new Queue<number>(), [] as number[]];
    const [roster, entries] = [new Roster<number>(), [] as RosterEntry<number>[]];
    for (const [adds, n] of steps) {
      if (adds) {
        queue.push(n);
        queued.push(n);
        entries.push(roster.add(n));
        continue;
      }
      expect(queue.shift()).toBe(queued.shift());
      for (const entry of entries.splice(n % entries.length, 1)) {
        roster.remove(entry);
        roster.remove(entry);
      }
    }
    expect(roster.first).toBe(entries[0]?.value);
    expect([queue.length, queue.drain()]).toEqual([queued.length, queued]);
    expect([roster.size, roster.toArray()]).toEqual([entries.length, entries.map(({ value }) => value)]);
  });
  fc.assert(property, { seed: 3, numRuns: 50 });
});
