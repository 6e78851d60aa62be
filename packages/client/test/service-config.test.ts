import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createChannel, loadServiceConfig } from '@switchyard/client';
import { Code } from '@switchyard/core';
import { describe, expect, onTestFinished, test } from 'vitest';
import { stringify } from 'yaml';
import { allPolicies } from '../src/balancing/balancers.js';
import { parseServiceConfig } from '../src/config/service-config.js';
import { advance, useFakeClock } from './support/clock.js';
import { dial, failure, manualResolver, numbers, pair, registry, retryConfig } from './support/echo.js';
import { DOWN, scriptedNetwork } from './support/scripted.js';

const COMMON = {
  methodConfig: [
    {
      name: [{ service: 'demo.Echo', method: 'Unary' }],
      retryPolicy: {
        maxAttempts: 5,
        initialBackoff: '0.5s',
        maxBackoff: '30s',
        backoffMultiplier: 2,
        retryableStatusCodes: ['UNAVAILABLE', 'DEADLINE_EXCEEDED'],
      },
    },
  ],
};

const forAll = (entry) => ({ methodConfig: [{ name: [{}], ...entry }] });

test.each([
  ['an object', COMMON],
  ['JSON text', `\ufeff${JSON.stringify(COMMON)}`],
])('the common retry config works as %s, for its method alone', async (_name, serviceConfig) => {
  useFakeClock();
  const onStream = (stream) => stream.end(network.streams.length % 2 ? Code.UNAVAILABLE : Code.DEADLINE_EXCEEDED);
  const network = scriptedNetwork({ onStream });
  const { client } = dial('tcp:a:1', { registry: network.registry, serviceConfig });
  const outcome = failure(client.unary({}));
  await advance(10_000);
  await outcome;
  await failure(client.up([]));
  expect(network.sendTimes()).toEqual([0, 500, 1500, 3500, 7500, 10_000]);
});

test('the most exact name wins whole, and the sooner of two timeouts holds', async () => {
  useFakeClock();
  const network = scriptedNetwork({ onStream: (stream) => stream.reply() });
  const methodConfig = [
    { name: [{}], timeout: '9s' },
    { name: [], timeout: '8s' },
    { name: [{ service: 'demo.Echo', method: null }], timeout: '2.5s' },
    { name: [{ service: 'demo.Echo', method: 'Up' }], waitForReady: true, somethingNew: 1 },
  ];
  const { client } = dial('tcp:a:1', { registry: network.registry, serviceConfig: { methodConfig } });
  for (const timeoutMs of [undefined, 1000, 5000]) await client.unary({}, { timeoutMs });
  await client.up([]);
  expect(network.streams.map(({ head }) => head.timeoutMs)).toEqual([2500, 1000, 2500, undefined]);
});

test("a resolver's config replaces the channel's, and its timeout counts from the start of the call", async () => {
  useFakeClock();
  const network = scriptedNetwork({ onStream: (stream) => stream.reply() });
  const resolver = manualResolver();
  const options = { registry: network.registry, resolvers: [resolver], serviceConfig: forAll({ timeout: '9s' }) };
  const { client } = dial('manual:x', options);
  const early = client.unary({});
  await advance(400);
  resolver.push(['tcp:a:1'], { serviceConfig: forAll({ timeout: '1s' }) });
  await early;
  resolver.push(['tcp:a:1']);
  await client.unary({});
  expect(network.streams.map(({ head }) => head.timeoutMs)).toEqual([600, 9000]);
});

test("the channel's own timeout and waitForReady hold until the resolver has answered", async () => {
  useFakeClock();
  const network = scriptedNetwork({ onStream: (stream) => stream.reply() });
  const resolver = manualResolver();
  const serviceConfig = forAll({ timeout: '1s', waitForReady: true });
  const { client } = dial('manual:x', { registry: network.registry, resolvers: [resolver], serviceConfig });
  const outcomes = [undefined, true, false].map((waitForReady) => failure(client.unary({}, { waitForReady })));
  resolver.listener.onError(new Error('registry down'));
  await advance(1000);
  const [byConfig, byOption, hasty] = await Promise.all(outcomes);
  for (const { message } of [byConfig, byOption]) expect(message).toMatch(/^DEADLINE_EXCEEDED.*registry down/);
  expect(hasty.code).toBe(Code.UNAVAILABLE);

  network.onDial = (connection) => setTimeout(() => connection.ready(), 2000);
  const patient = client.unary({});
  resolver.push(['tcp:a:1'], { serviceConfig: forAll({ timeout: '5s' }) });
  await advance(2000);
  await patient;
  expect(network.streams[0].head.timeoutMs).toBe(3000);
});

test("waitForReady applies unless the call's own option says otherwise", async () => {
  useFakeClock();
  const network = scriptedNetwork({ onDial: (connection) => connection.lose(DOWN) });
  const serviceConfig = forAll({ waitForReady: true, timeout: '3s' });
  const { client } = dial('tcp:a:1', { registry: network.registry, serviceConfig });
  const outcomes = Promise.all([client.unary({}), client.unary({}, { waitForReady: false })].map(failure));
  await advance(3000);
  expect((await outcomes).map(({ code }) => code)).toEqual([Code.DEADLINE_EXCEEDED, Code.UNAVAILABLE]);
});

test("the smaller of the config's and the application's size limits holds, and the default gives way", async () => {
  const big = { payload: Buffer.alloc(5_000_000) };
  const serviceConfig = forAll({ maxRequestMessageBytes: 0, maxResponseMessageBytes: '6000000' });
  const { client } = await pair({ unary: () => big }, { serviceConfig });
  expect((await client.unary({})).payload).toHaveLength(5_000_000);
  expect((await failure(client.unary({}, { maxReceiveMessageBytes: 10 }))).code).toBe(Code.RESOURCE_EXHAUSTED);
  const overLimit = client.down({ n: 1 }, { maxSendMessageBytes: 100 });
  expect((await failure(numbers(overLimit))).code).toBe(Code.RESOURCE_EXHAUSTED);
});

test.each([
  [forAll({ timeout: '100ms' }), 'methodConfig[0].timeout: expected a string of seconds'],
  [forAll({ timeout: 1 }), 'methodConfig[0].timeout'],
  [forAll({ timeout: { seconds: 1, ms: 5 } }), 'methodConfig[0].timeout'],
  [forAll({ timeout: { seconds: -1 } }), 'methodConfig[0].timeout'],
  [forAll({ timeout: { nanos: 1e9 } }), 'methodConfig[0].timeout'],
  [retryConfig({ retryableStatusCodes: [17] }), 'retryPolicy.retryableStatusCodes[0]'],
  [{ loadBalancingPolicy: 2 }, 'loadBalancingPolicy: expected a name'],
  [forAll({ timeout: '1.0000000001s' }), 'methodConfig[0].timeout'],
  [forAll({ timeout: '315576000001s' }), 'methodConfig[0].timeout'],
  [forAll({ name: [{ method: 'Unary' }] }), 'methodConfig[0].name[0]: a method needs its service'],
  [forAll({ name: [{}, { service: '' }] }), 'named twice'],
  [forAll({ hedgingPolicy: {} }), 'hedgingPolicy.maxAttempts'],
  [forAll({ ...retryConfig().methodConfig[0], hedgingPolicy: { maxAttempts: 2 } }), 'not both'],
  [retryConfig({ maxAttempts: 1 }), 'retryPolicy.maxAttempts'],
  [retryConfig({ initialBackoff: '0s' }), 'retryPolicy.initialBackoff'],
  [retryConfig({ maxBackoff: undefined }), 'retryPolicy.maxBackoff'],
  [retryConfig({ backoffMultiplier: 0 }), 'retryPolicy.backoffMultiplier'],
  [retryConfig({ retryableStatusCodes: [] }), 'retryPolicy.retryableStatusCodes'],
  [retryConfig({ retryableStatusCodes: ['unavailable', 4, 'FINE'] }), /config: \S+retryableStatusCodes\[2\]: [^;]+$/],
  [{ retryThrottling: { maxTokens: 1001, tokenRatio: 1 } }, 'retryThrottling.maxTokens'],
  [{ retryThrottling: { maxTokens: 10 } }, 'retryThrottling.tokenRatio'],
  [{ loadBalancingConfig: [{ ROUND_ROBIN: {} }] }, 'loadBalancingConfig: no balancer is known as "ROUND_ROBIN"'],
  [{ loadBalancingConfig: [{ least_request: { choiceCount: 1 } }] }, 'least_request: choiceCount'],
  [{ loadBalancingConfig: [{ round_robin: {}, pick_first: {} }] }, 'loadBalancingConfig[0]: expected one key'],
  ['config.json', 'use loadServiceConfig()'],
])('the error for %j names the field', (serviceConfig, text) => {
  expect(() => createChannel('inproc:x', { registry, serviceConfig })).toThrow(text);
});

describe("every spelling of protobuf's JSON", () => {
  const read = (config) => {
    const { forPath, ...rest } = parseServiceConfig(config, allPolicies([]));
    return { ...rest, method: forPath('/demo.Echo/Unary') };
  };
  const balancing = (name, config) => ({ loadBalancingConfig: [{ [name]: config }] });

  test.each([
    [forAll({ timeout: { seconds: 1, nanos: 5_000_000 } }), forAll({ timeout: '1.005s' })],
    [forAll({ timeout: { seconds: 0.25, nanos: 0 } }), forAll({ timeout: '0.25s' })],
    [forAll({ timeout: { seconds: '2', nanos: null } }), forAll({ timeout: '2s' })],
    [forAll({ timeout: { $typeName: 'google.protobuf.Duration', seconds: 2n, nanos: 0 } }), forAll({ timeout: '2s' })],
    [retryConfig({ initialBackoff: { nanos: 1e6 }, maxAttempts: '5.0', backoffMultiplier: '1e0' }), retryConfig()],
    [retryConfig({ retryableStatusCodes: ['ok', '14', 4] }), retryConfig({ retryableStatusCodes: [0, 14, 4] })],
    [
      {
        method_config: [
          {
            name: [{}],
            wait_for_ready: true,
            max_request_message_bytes: '1e3',
            hedging_policy: { max_attempts: 2, hedging_delay: '1s', non_fatal_status_codes: [14] },
            retry_policy: null,
          },
        ],
        retry_throttling: { max_tokens: '10', token_ratio: '0.5' },
        health_check_config: { service_name: 'a_b' },
      },
      {
        ...forAll({
          waitForReady: true,
          maxRequestMessageBytes: 1000,
          hedgingPolicy: { maxAttempts: 2, hedgingDelay: '1s', nonFatalStatusCodes: ['UNAVAILABLE'] },
        }),
        retryThrottling: { maxTokens: 10, tokenRatio: 0.5 },
        healthCheckConfig: { serviceName: 'a_b' },
      },
    ],
    [{ load_balancing_policy: 1 }, balancing('round_robin', {})],
    [{ loadBalancingPolicy: 0 }, { loadBalancingPolicy: 'UNSPECIFIED' }],
    [{ load_balancing_config: [{ pick_first: null, round_robin: {} }] }, balancing('round_robin', {})],
    [balancing('pick_first', { shuffle_address_list: true }), balancing('pick_first', { shuffleAddressList: true })],
    [balancing('least_request', { choice_count: '3' }), balancing('least_request', { choiceCount: 3 })],
    [balancing('least_request', { choiceCount: null }), balancing('least_request', {})],
  ])('is read: %o', (unusual, usual) => {
    expect(read(unusual)).toEqual(read(usual));
  });
});

describe('loadServiceConfig', () => {
  async function load(content) {
    const folder = await mkdtemp(join(tmpdir(), 'switchyard-'));
    onTestFinished(() => rm(folder, { recursive: true }));
    await writeFile(join(folder, 'orders.conf'), content);
    return loadServiceConfig(join(folder, 'orders.conf'));
  }

  const SAVED_AS = {
    'UTF-8': (text) => text,
    'UTF-8 with a BOM and CRLF': (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
    'UTF-16LE': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
    'UTF-16BE without a BOM': (text) => Buffer.from(text, 'utf16le').swap16(),
  };

  test.each(Object.keys(SAVED_AS))('reads JSON and YAML saved as %s', async (form) => {
    for (const text of [JSON.stringify(COMMON, null, '\t'), JSON.stringify(COMMON), `# Orders\n${stringify(COMMON)}`]) {
      expect(await load(SAVED_AS[form](text))).toEqual(COMMON);
    }
  });

  test.each([
    ['{"methodConfig": [\n{"timeout": "1s"', /orders\.conf: .* at line 2/],
    ['methodConfig: []\nmethodConfig: []', /orders\.conf: .*unique/],
    ['methodConfig:\n  - timeout: 5', /orders\.conf: methodConfig\[0\]\.timeout/],
    ['', /orders\.conf: .*expected object/],
    [Buffer.from([0x7b, 0xff, 0x7d]), /orders\.conf: .*save it as UTF-8/],
  ])('names the file and the fault in %j', async (content, pattern) => {
    await expect(load(content)).rejects.toThrow(pattern);
  });
});
