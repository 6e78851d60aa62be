import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { tls } from '@switchyard/grpc';
import { makeCertificates } from '@switchyard/tooling';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { fileWith, piped, start, succeeds, switchyard } from './support/session.js';
import { SHOP_PROTO, startShop } from './support/shop.js';

const fails = (code: number, text: string) => ({ code, stdout: '', stderr: expect.stringContaining(text) });

async function call(method: string, ...flags: string[]) {
  return switchyard('call', (await startShop()).address, `shop.Orders/${method}`, ...flags);
}

describe.each([[[]], [['--proto', SHOP_PROTO]]])('with the flags %j', (flags) => {
  test('reads and prints canonical JSON', async () => {
    const order = JSON.stringify({
      orderId: '-9223372036854775808',
      state: 'PAID',
      token: '/+8=',
      placedAt: '2020-01-02T03:04:05.500Z',
      items: { tea: 2 },
      extra: { text: 'inner', '@type': 'type.googleapis.com/shop.Order' },
      cash: false,
    });
    expect(await call('Get', '-d', order, ...flags)).toEqual(succeeds(`${order}\n`));
  });

  test('streams are JSON lines', async () => {
    expect(await call('Count', '-d', '{"n": 2}', ...flags)).toEqual(succeeds('{"n":1}\n{"n":2}\n'));
    expect(await call('Join', '-d', '{"text": "}\\""} {"text": "b"}', '-d', '{"text": "c"}', ...flags)).toEqual(
      succeeds('{"text":"}\\"bc"}\n'),
    );
    expect(await call('Chat', '-d', '{"n": 1}\n{\n"n": 2\n}', ...flags)).toEqual(succeeds('{"n":1}\n{"n":2}\n'));
  });
});

test('keeps every digit of a bare 64-bit integer, and takes field names as they are declared', async () => {
  expect(await call('Get', '-d', '{"order_id": 9007199254740993, "text": "\\" 9007199254740993"}')).toEqual(
    succeeds('{"text":"\\" 9007199254740993","orderId":"9007199254740993"}\n'),
  );
});

test('looks up the type in an Any, in a request and in a reply', async () => {
  const order = '{"extra":{"to":"me","@type":"type.googleapis.com/gift.Card"}}';
  expect(await call('Get', '-d', order)).toEqual(succeeds(`${order}\n`));
  expect(await call('Get', '-d', order, '--proto', SHOP_PROTO)).toEqual(fails(2, 'an Any holds a gift.Card'));
});

test('knows a well-known type in an Any, though no file imports it', async () => {
  const order = '{"extra":{"value":"1.500s","@type":"type.googleapis.com/google.protobuf.Duration"}}';
  const { stdout } = await call('Get', '-d', order);
  expect(JSON.parse(stdout)).toEqual(JSON.parse(order));
});

test('takes a lone @ for standard input', async () => {
  const { address } = await startShop();
  expect(await piped('{"n": 1}', 'call', address, 'shop.Orders/Get', '-d', '@')).toEqual(succeeds('{"n":1}\n'));
});

test('sends an empty request without data, and can show defaults and indent', async () => {
  expect(await call('Get')).toEqual(succeeds('{}\n'));
  expect((await call('Get', '--emit-defaults', '--pretty')).stdout).toContain('{\n  "text": "",\n  "n": 0,\n');
});

test.each([
  ['{"txet": "a"}', 'key "txet" is unknown'],
  ['{"n": "many"}', 'shop.Order.n'],
  ['{"state": "LOST"}', 'LOST'],
  ['{"card": "a", "cash": true}', 'payment'],
  ['{"n": 1, "n": 2}', 'shop.Order'],
  ['\n\n{"n": 1', '--data:3: '],
  ["{'n': 1}", '--data:1: '],
  ['{} {}', 'Get takes one request'],
  ['', '--data is empty'],
  ['[{}, {}]', 'not as an array'],
  [',{}', 'no commas between them'],
  ["'{n:1}'", 'If your shell removes those'],
  ['order.json', 'put @ before its name'],
  ['@gone.json', 'Cannot read gone.json: there is no such file'],
])('refuses the data %j, and makes no call', async (data, problem) => {
  const { address, calls } = await startShop();
  expect(await switchyard('call', address, 'shop.Orders/Get', '-d', data)).toEqual(fails(2, problem));
  expect(calls).toEqual([]);
});

test('sends nothing from a file that is empty, or in which a later message is wrong', async () => {
  const { address, calls } = await startShop();
  const path = fileWith('{"n": 1}\r\n{"m": 2}\r\n');
  expect(await switchyard('call', address, 'shop.Orders/Join', '-d', `@${path}`)).toEqual(fails(2, `${path}:2: `));
  expect(await switchyard('call', address, 'shop.Orders/Join', '-d', `@${fileWith('')}`)).toEqual(fails(2, 'is empty'));
  expect(calls).toEqual([]);
});

const LINES = '{"text": "é"}\n{"text": "😀"}\n';

test.each([
  ['UTF-8', Buffer.from(LINES)],
  ['a byte-order mark and CRLF', Buffer.from(`\ufeff${LINES.replaceAll('\n', '\r\n')}`)],
  ['UTF-16LE', Buffer.from(`\ufeff${LINES}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\ufeff${LINES}`, 'utf16le').swap16()],
  ['UTF-16 without a mark', Buffer.from(LINES, 'utf16le')],
])('reads %s from a file and from standard input', async (_, bytes) => {
  const command = ['call', (await startShop()).address, 'shop.Orders/Join'];
  expect(await switchyard(...command, '-d', `@${fileWith(bytes)}`)).toEqual(succeeds('{"text":"é😀"}\n'));
  expect(await piped(bytes, ...command)).toEqual(succeeds('{"text":"é😀"}\n'));
});

test('refuses a legacy encoding in place of guessing', async () => {
  const command = ['call', (await startShop()).address, 'shop.Orders/Get'];
  const bytes = Buffer.from('{"text": "é"}', 'latin1');
  expect(await switchyard(...command, '-d', `@${fileWith(bytes)}`)).toEqual(fails(2, 'save it as UTF-8'));
  expect(await piped(bytes, ...command)).toEqual(fails(2, 'standard input: the text is not valid UTF-8'));
});

describe('with standard input open', () => {
  test('answers each line as it comes, and ends when the server does', async () => {
    const session = start('call', (await startShop()).address, 'shop.Orders/Chat');
    session.host.stdin.write('{"n": 1}\n');
    await session.shown('{"n":1}');
    session.host.stdin.write('{"text": "bye"}\n');
    expect(await session.result).toEqual(succeeds('{"n":1}\n'));
  });

  test('a bad line cancels the call, and is what is reported', async () => {
    const { address, calls } = await startShop();
    const session = start('call', address, 'shop.Orders/Chat', '-d', '@-');
    session.host.stdin.write('{"n": 1}\n');
    await session.shown('{"n":1}');
    session.host.stdin.write('{"text": "no end}\n');
    expect(await session.result).toMatchObject({ code: 2, stderr: expect.stringMatching(/^error: stdin:2: /) });
    await expect.poll(() => calls[0].signal.aborted).toBe(true);
  });
});

test('a status sets the exit code, and comes with its details and after the replies', async () => {
  expect(await call('Get', '-d', '{"text": "fail"}')).toEqual({
    code: 69,
    stdout: '',
    stderr: 'error: NOT_FOUND: fail\n  detail gift.Card: {"to":"you"}\n  detail no.Such: CAE=\n',
  });
  expect(await call('Count', '-d', '{"n": 1, "text": "fail"}')).toMatchObject({ code: 79, stdout: '{"n":1}\n' });
  expect(await call('Get', '-d', '{"text": "wait"}', '--timeout', '20ms', '--proto', SHOP_PROTO)).toEqual(
    fails(68, 'DEADLINE_EXCEEDED'),
  );
  expect(await call('Get', '-d', '{"text": "too long"}', '--max-message-bytes', '4')).toEqual(
    fails(72, '--max-message-bytes'),
  );
});

test("a peer's text cannot put escape codes or lines of its own on the terminal", async () => {
  const text = '\x1b[2J\x9b2J\x7f\u202e\r\nerror: forged';
  const { stdout } = await call('Get', '-d', JSON.stringify({ text }));
  expect(stdout).toMatch(/^[ -~]*\n$/);
  expect(JSON.parse(stdout)).toEqual({ text });
  const { stderr } = await call('Get', '-d', JSON.stringify({ text: `fail${text}` }));
  expect(stderr).toMatch(/^[ -~]*forged\n( {2}detail.*\n)*$/);
});

test('sends headers, and shows those that come back apart from the reply', async () => {
  const { address, calls } = await startShop();
  const headers = ['-H', 'X-Id: a:b', '-H', 'x-id:c', '-H', 'key-bin: AQI'];
  expect(await switchyard('call', address, 'shop.Orders.Get', '-v', ...headers)).toEqual({
    code: 0,
    stdout: '{}\n',
    stderr: 'header x-shop: open\ntrailer x-receipt-bin: AQI=\n',
  });
  expect(calls[0].metadata.getAll('x-id')).toEqual(['a:b', 'c']);
  expect(calls[0].metadata.get('key-bin')).toEqual(Buffer.of(1, 2));
});

test('uses TLS with a client certificate, and fails without the right roots or name', async () => {
  const { ca, server, client } = makeCertificates();
  const { address } = await startShop({ address: 'tcp:127.0.0.1:0', credentials: tls({ ca, ...server }) });
  const command = ['call', address, 'shop.Orders/Get', '--cert', fileWith(client.cert), '--key', fileWith(client.key)];
  const roots = ['--ca', fileWith(Buffer.from(`\ufeff${ca}`, 'utf16le'))];
  expect(await switchyard(...command, ...roots)).toEqual(succeeds('{}\n'));
  expect(await switchyard(...command)).toEqual(fails(78, 'Here, that is --ca.'));
  expect(await switchyard(...command, ...roots, '--server-name', 'other.example')).toEqual(fails(78, 'other.example'));
});

test('takes a PKCS #12 identity, with its passphrase from the environment, as does the proxy', async () => {
  const pfx = fileURLToPath(new URL('../../core/test/pkcs12/aes.p12', import.meta.url));
  const ca = fileWith(String(tls({ pfx: readFileSync(pfx), passphrase: 'sésame' }).options.cert));
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('SWITCHYARD_LISTEN_PASSPHRASE', 'sésame');
  const proxy = start('proxy', 'tcp:127.0.0.1:0', (await startShop()).address, '--listen-pfx', pfx, '--listen-ca', ca);
  onTestFinished(async () => void (proxy.host.emit('SIGTERM') && (await proxy.result)));
  const [address] = (await proxy.shown('\n')).split(' ');
  const command = ['call', address, 'shop.Orders/Get', '--pfx', pfx, '--ca', ca];
  expect((await switchyard(...command)).stderr).toContain('needs its passphrase');
  vi.stubEnv('SWITCHYARD_PASSPHRASE', 'sésame');
  expect(await switchyard(...command)).toEqual(succeeds('{}\n'));
});
