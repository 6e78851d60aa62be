import { createServer } from '@switchyard/grpc';
import { addReflection, reflectionService } from '@switchyard/services';
import { describe, expect, test } from 'vitest';
import { fileWith, start, succeeds, switchyard } from './support/session.js';
import { Orders, SHOP_PROTO, startShop } from './support/shop.js';

const ORDER = `message shop.Order {
  string text = 1;
  int32 n = 2;
  int64 order_id = 3;
  shop.Order.State state = 4;
  bytes token = 5;
  google.protobuf.Timestamp placed_at = 6;
  map<string, int32> items = 7;
  repeated string tags = 8;
  google.protobuf.Any extra = 9;
  oneof payment {
    string card = 10;
    bool cash = 11;
  }
  enum State {
    OPEN = 0;
    PAID = 1;
  }
}
`;

test('lists services and methods', async () => {
  const { address } = await startShop();
  expect((await switchyard('list', address)).stdout).toMatch(/^gift.Gifts\ngrpc.health.v1.Health\n.*\nshop.Orders\n$/s);
  expect(await switchyard('list', address, 'shop.Orders')).toEqual(
    succeeds('shop.Orders/Get\nshop.Orders/Count\nshop.Orders/Join\nshop.Orders/Chat\n'),
  );
  expect(await switchyard('list', 'inproc:nobody', '--proto', SHOP_PROTO)).toEqual(succeeds('shop.Orders\n'));
});

test.each([
  ['shop.Order', ORDER],
  ['.shop.Order.State', 'enum shop.Order.State {\n  OPEN = 0;\n  PAID = 1;\n}\n'],
  ['shop.Orders/Join', `rpc Join(stream shop.Order) returns (shop.Order);\n\n${ORDER}`],
  ['shop.Orders.Count', `rpc Count(shop.Order) returns (stream shop.Order);\n\n${ORDER}`],
  ['gift.Gifts', 'service gift.Gifts {}\n'],
])('describes %s', async (symbol, text) => {
  expect(await switchyard('describe', (await startShop()).address, symbol)).toEqual(succeeds(text));
});

test('falls back to v1alpha, and asks for the imports that a server leaves out', async () => {
  const [any, timestamp, shop] = Orders.descriptors?.() ?? [];
  const files = { 'google/protobuf/any.proto': any, 'google/protobuf/timestamp.proto': timestamp };
  await using server = createServer();
  server.addService(reflectionService('v1alpha'), {
    async *serverReflectionInfo(questions) {
      for await (const { fileByFilename } of questions) {
        yield { fileDescriptorResponse: { fileDescriptorProto: [fileByFilename ? files[fileByFilename] : shop] } };
      }
    },
  });
  const { address } = await server.listen('inproc:terse');
  expect(await switchyard('describe', address, 'shop.Order')).toEqual(succeeds(ORDER));
});

test('says what to do about a server with no reflection, or with damaged or no descriptors', async () => {
  const outcome = (code: number, text: string) => ({ code, stdout: '', stderr: expect.stringContaining(text) });
  const { address } = await startShop({ standardServices: false });
  expect(await switchyard('list', address)).toEqual(outcome(76, 'no reflection service: give its .proto file'));

  await using bare = createServer();
  bare.addService({ ...Orders, descriptors: undefined }, {});
  addReflection(bare);
  await bare.listen('inproc:bare');
  expect(await switchyard('call', 'inproc:bare', 'shop.Orders/Get')).toEqual(outcome(2, '--proto'));

  await using damaged = createServer();
  damaged.addService(reflectionService(), {
    serverReflectionInfo: () => [{ fileDescriptorResponse: { fileDescriptorProto: [Buffer.of(10, 9)] } }],
  });
  await damaged.listen('inproc:damaged');
  expect(await switchyard('describe', 'inproc:damaged', 'a.B')).toEqual(outcome(1, 'descriptor'));
});

describe('health', () => {
  test('exits with 0 only if the server is serving', async () => {
    const { address, health } = await startShop();
    health?.setStatus('shop.Orders', 'NOT_SERVING');
    expect(await switchyard('health', address)).toEqual(succeeds('SERVING\n'));
    expect(await switchyard('health', address, 'shop.Orders')).toMatchObject({ code: 3, stdout: 'NOT_SERVING\n' });
    expect(await switchyard('health', address, 'no.Such')).toMatchObject({ code: 69, stdout: '' });
    expect(await switchyard('health', 'inproc:nobody')).toMatchObject({ code: 78, stdout: '' });
    const plain = await startShop({ standardServices: false });
    expect((await switchyard('health', plain.address)).stderr).toContain('the server has no health service');
  });

  test('--watch prints each change', async () => {
    const { address, server } = await startShop();
    const session = start('health', address, '--watch');
    await session.shown('SERVING');
    await server.shutdown();
    const { code, stdout } = await session.result;
    expect(stdout).toBe('SERVING\nNOT_SERVING\n');
    expect(code).not.toBe(0);
  });
});

test('a plugin adds a transport that every command can use', async () => {
  const plugin = fileWith(
    `export default { type: 'pigeon', capabilities: { bytes: true, ping: false }, validate() {}, listen() {},
       connect({ endpoint }) { throw new Error('no pigeon flies to ' + endpoint); } };`,
    'pigeon.mjs',
  );
  const { stdout } = await switchyard('transports', '--plugin', plugin);
  expect(stdout.match(/^[\w-]+/gm)).toEqual([
    'tcp',
    'unix',
    'unix-abstract',
    'inproc',
    'shm',
    'web',
    'ws',
    'wss',
    'worker',
    'pigeon',
  ]);
  expect(stdout).toMatch(/^pigeon: +bytes$/m);
  expect((await switchyard('list', 'pigeon:loft', '--plugin', plugin)).stderr).toContain('no pigeon flies to loft');
});

test.each([
  ['lsit ADDRESS', 'Did you mean list?'],
  ['list', "missing required argument 'address'"],
  ['list ADDRESS extra words', 'too many arguments'],
  ['list smh:orders', 'the known types are tcp, unix'],
  ['list http://localhost:1', 'gRPC addresses are not URLs'],
  ['list ADDRESS Orders', 'The services are: gift.Gifts'],
  ['list ADDRESS --timeout 5', 'Give a time with its unit'],
  ['list ADDRESS --insecure --tls', 'cannot be used with'],
  ['list ADDRESS -H secret', 'a name, a colon and a value'],
  ['list ADDRESS -H te:x', 'reserved'],
  ['list ADDRESS -H key-bin:!', 'must be base64'],
  ['list ADDRESS --ca gone.pem', 'Cannot read gone.pem'],
  ['list ADDRESS --proto gone.proto', 'Cannot find the file "gone.proto"'],
  ['list ADDRESS -I protos', 'name a file with --proto'],
  ['list ADDRESS --plugin ./gone.js', 'Cannot load the plugin'],
  ['describe ADDRESS shop.Nope', 'no service, method or type named "shop.Nope"'],
  ['call ADDRESS Get', 'package.Service/Method'],
  ['call ADDRESS shop.Orders/get', 'Its methods are: Get, Count, Join, Chat'],
  ['bench ADDRESS shop.Orders/Get -c 0', 'whole number from 1'],
  ['proxy ADDRESS ADDRESS', 'would call itself'],
  ['proxy tcp:127.0.0.1:50051 localhost:50051', 'would call itself'],
  ['list 50051', 'write localhost:50051'],
  ['list -plaintext ADDRESS', 'a flag of grpcurl. For this machine, leave it out'],
  ['list -insecure ADDRESS', 'Here --insecure means no encryption'],
  ['proxy inproc:front ADDRESS --listen-cert a.pem', 'both --listen-cert and --listen-key'],
])('switchyard %s is a mistake of usage', async (line, problem) => {
  const { address } = await startShop();
  expect(await switchyard(...line.replaceAll('ADDRESS', address).split(' '))).toEqual({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(problem),
  });
});

test('--help names every command and the exit codes', async () => {
  const { code, stdout } = await switchyard('--help');
  expect(code).toBe(0);
  expect(stdout).toMatch(/list.*describe.*call.*health.*bench.*proxy.*transports.*conformance.*Exit codes/s);
});
