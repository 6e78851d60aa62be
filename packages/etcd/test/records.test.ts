import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { Directory } from '../src/directory.js';
import { readRecord, writeRecord } from '../src/record.js';

// Servers of every release share one etcd. These are as version 1 was first written, and must never be changed.
const VERSION_1 = [
  [
    String.raw`{"Op":0,"Addr":"10.0.0.5:50051","Metadata":"{\"switchyard\":1,\"routes\":[{\"address\":\"tcp:10.0.0.5:50051\"}],\"attributes\":{}}"}`,
    { routes: [{ address: 'tcp:10.0.0.5:50051' }], attributes: {} },
  ],
  [
    String.raw`{"Op":0,"Addr":"[fd00::5]:443","Metadata":"{\"switchyard\":1,\"routes\":[{\"address\":\"shm:orders\",\"proof\":\"network:5d2f8a34-0c1b-4e57-9a66-3b1f0e7c2d48\"},{\"address\":\"tcp:127.0.0.1:80\",\"proof\":\"network:5d2f8a34-0c1b-4e57-9a66-3b1f0e7c2d48\"},{\"address\":\"tcp:[fd00::5]:443\"}],\"machine\":\"0123456789abcdef\",\"attributes\":{\"zone\":\"a\",\"weight\":2}}"}`,
    {
      routes: [
        { address: 'shm:orders', proof: 'network:5d2f8a34-0c1b-4e57-9a66-3b1f0e7c2d48' },
        { address: 'tcp:127.0.0.1:80', proof: 'network:5d2f8a34-0c1b-4e57-9a66-3b1f0e7c2d48' },
        { address: 'tcp:[fd00::5]:443' },
      ],
      machine: '0123456789abcdef',
      attributes: { zone: 'a', weight: 2 },
    },
  ],
  [
    String.raw`{"Op":0,"Addr":"","Metadata":"{\"switchyard\":1,\"routes\":[{\"address\":\"unix:/run/a.sock\",\"proof\":\"file:24-1812-1700000000000000000\"}],\"machine\":\"0123456789abcdef\",\"attributes\":{}}"}`,
    {
      routes: [{ address: 'unix:/run/a.sock', proof: 'file:24-1812-1700000000000000000' }],
      machine: '0123456789abcdef',
      attributes: {},
    },
  ],
];

let warnings: string[];
beforeEach(() => {
  warnings = [];
  vi.spyOn(process, 'emitWarning').mockImplementation((warning) => warnings.push(String(warning)));
});
afterEach(() => vi.restoreAllMocks());

function endpointsOf(value, key = 'orders/1') {
  const directory = new Directory('orders/');
  directory.put(key, Buffer.from(value));
  directory.put(key, Buffer.from(value));
  return directory.endpoints();
}

describe('version 1', () => {
  test.each(VERSION_1)('is written and read as it was: %#', (text, announcement) => {
    expect(writeRecord(announcement)).toBe(text);
    expect(readRecord(Buffer.from(text)).announcement).toEqual(announcement);
  });

  test('may gain fields, and kinds of proof', async () => {
    const routes = [
      { address: 'tcp:10.0.0.5:1', colour: 'red' },
      { address: 'vsock:3:1', proof: 'hypervisor:x' },
    ];
    const value = JSON.stringify({ Addr: '', Metadata: { switchyard: 1, routes, more: true } });
    expect((await endpointsOf(value))[0].addresses).toEqual(['tcp:10.0.0.5:1']);
  });

  test('from another machine gives the addresses that are not local, and the same place on a ring', async () => {
    expect(await endpointsOf(VERSION_1[1][0])).toEqual([
      { addresses: ['tcp:[fd00::5]:443'], attributes: { zone: 'a', weight: 2, hash_key: 'tcp:[fd00::5]:443' } },
    ]);
    expect(await endpointsOf(VERSION_1[2][0])).toEqual([]);
    expect(warnings).toEqual([expect.stringContaining('local to another machine')]);
  });

  test('of the service orders/v2 is none of orders', async () => {
    expect(await endpointsOf(VERSION_1[0][0], 'orders/v2/1')).toEqual([]);
  });
});

test('a later version is reached by its Addr, with a warning', async () => {
  const value = JSON.stringify({ Op: 0, Addr: '10.0.0.5:1', Metadata: '{"switchyard":2,"routes":7}' });
  expect((await endpointsOf(value))[0].addresses).toEqual(['tcp:10.0.0.5:1']);
  expect(warnings).toEqual([expect.stringContaining('upgrade Switchyard')]);
});

test.each([
  ['{"Op":0,"Addr":"127.0.0.1:1","Metadata":null}', {}],
  ['{"Op":0,"Addr":"127.0.0.1:1","Metadata":"any text"}', {}],
  ['{"Op":0,"Addr":"127.0.0.1:1","Metadata":{"weight":3}}', { weight: 3 }],
  ['{"op":0,"addr":"127.0.0.1:1","METADATA":{"zone":"a"}}', { zone: 'a' }],
  ['\ufeff{"Addr":"127.0.0.1:1"}\r\n', {}],
])("Go's record %j is read", async (value, attributes) => {
  expect(await endpointsOf(value, 'orders/a/b')).toEqual([
    { addresses: ['tcp:127.0.0.1:1'], attributes: { hash_key: 'tcp:127.0.0.1:1', ...attributes } },
  ]);
});

test.each([
  '',
  '\u001b[2J',
  'null',
  '{"Addr":7}',
  '{"Addr":"shm:orders"}',
  '{"Op":1,"Addr":"10.0.0.5:1"}',
  '{"Addr":"10.0.0.5:1","Metadata":{"switchyard":1,"routes":[]}}',
  '{"Addr":"","Metadata":{"switchyard":2}}',
  `{"Addr":"10.0.0.5:1"}${' '.repeat(70_000)}`,
])('a malformed record is skipped with one warning: %#', async (value) => {
  expect(await endpointsOf(value)).toEqual([]);
  expect(warnings).toEqual([expect.stringMatching(/^Skipping the record orders\/1 in etcd: [ -~]+$/)]);
});
