import { Code, type ObserverEvent, observeAll } from '@switchyard/core';
import { MessagePump, MessageReader, ObserverHub, OK, printable, Timer } from '@switchyard/core/internal';
import { describe, expect, it, onTestFinished, vi } from 'vitest';

const DAY_MS = 24 * 60 * 60 * 1000;
const nextTurn = () => new Promise(setImmediate);

it("a timer outlasts Node's longest delay, and can be cancelled after it", () => {
  vi.useFakeTimers();
  const [fires, cancelled] = [vi.fn(), vi.fn()];
  new Timer(30 * DAY_MS, fires);
  const timer = new Timer(30 * DAY_MS, cancelled);
  vi.advanceTimersByTime(30 * DAY_MS - 1);
  timer.cancel();
  expect(fires).not.toHaveBeenCalled();
  vi.advanceTimersByTime(1);
  expect([fires.mock.calls.length, cancelled.mock.calls.length]).toEqual([1, 0]);
});

it('printable text has no line breaks, escapes or direction overrides', () => {
  expect(printable('é\n\x1b[2J\x9b\u202e')).toBe('é\\u000a\\u001b[2J\\u009b\\u202e');
});

describe('MessagePump', () => {
  function start(messages: Iterable<unknown> | AsyncIterable<unknown>, hasRoom: boolean) {
    const log: unknown[] = [];
    const pump = new MessagePump(messages, {
      write: (message) => log.push(message) > 0 && hasRoom,
      onPumpDone: () => log.push('done'),
      onPumpError: (error) => log.push(String(error)),
    });
    pump.resume();
    return { pump, log };
  }

  it('takes a message only when there is room, and closes the iterator when stopped', async () => {
    const cleanUp = vi.fn();
    async function* count() {
      try {
        for (let n = 0; ; n++) yield n;
      } finally {
        cleanUp();
      }
    }
    const { pump, log } = start(count(), false);
    await nextTurn();
    pump.resume();
    pump.resume();
    await nextTurn();
    pump.stop();
    await nextTurn();
    expect([log, cleanUp.mock.calls.length]).toEqual([[0, 1, 'done'], 1]);
  });

  it('awaits the promises in a plain iterable, as for await does', async () => {
    const { log } = start([Promise.resolve(1), 2, Promise.reject(new Error('no')), 4], true);
    await nextTurn();
    expect(log).toEqual([1, 2, 'Error: no']);
  });
});

describe('MessageReader', () => {
  it('answers overlapping reads in order, asking for one message at a time', async () => {
    const request = vi.fn();
    const reader = new MessageReader({ request });
    const reads = [reader.next(), reader.next(), reader.next()];
    expect(request.mock.calls).toEqual([[1]]);
    reader.push('a', undefined);
    await nextTurn();
    reader.push('b', undefined);
    reader.end(OK);
    expect((await Promise.all(reads)).map(({ value }) => value)).toEqual(['a', 'b', undefined]);
  });

  it("fails with the reader's own frames in the stack", async () => {
    const reader = new MessageReader({ request() {} });
    async function patientReader() {
      await reader.next();
    }
    const failure = patientReader().catch((error) => error);
    await nextTurn();
    reader.end({ code: Code.ABORTED, message: 'late' });
    expect(await failure).toMatchObject({ code: Code.ABORTED, stack: expect.stringContaining('patientReader') });
  });
});

describe('observers', () => {
  it('that come late hear what is open, and leave no cost behind', () => {
    const hub = new ObserverHub('server', '');
    const listen = (id: number) => {
      const listener = { id, owner: hub.owner, address: `test:${id}` };
      hub.begin(listener, { type: 'listener-open', listener });
      return listener;
    };
    const [closed, open] = [listen(1), listen(2)];
    hub.end(closed, { type: 'listener-close', listener: closed });
    const events: ObserverEvent[] = [];
    observeAll((event) => events.push(event))();
    expect(hub.emit).toBeUndefined();
    hub.close();
    expect(events).toEqual([
      { type: 'open', owner: hub.owner },
      { type: 'listener-open', listener: open },
    ]);
  });

  it('that throw cause a warning and do not stop the others', () => {
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const faulty = () => {
      throw new Error('oops');
    };
    const sound = vi.fn();
    new ObserverHub('channel', 'test:a', [faulty, sound]).close();
    expect(sound.mock.calls.map(([{ type }]) => type)).toEqual(['open', 'close']);
    expect(warn.mock.calls.map(([warning]) => String(warning))).toEqual(
      Array(2).fill('Error: An observer threw: oops'),
    );
  });
});
