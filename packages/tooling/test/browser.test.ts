import { runInNewContext } from 'node:vm';
import { repositoryRoot } from '@switchyard/tooling';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { withOmissions } from '../src/build/page/build-page.js';
import { OMISSIONS } from '../src/build/page/omissions.js';
import { webTwins } from '../src/build/web-twins.js';

const PORTABLE = [
  '@switchyard/core',
  '@switchyard/core/internal',
  '@switchyard/protobuf/wire',
  '@switchyard/protocol',
  '@switchyard/registry',
  '@switchyard/client',
  '@switchyard/client/internal',
  '@switchyard/server',
  '@switchyard/grpc/web',
  '@switchyard/transport-websocket',
  '@switchyard/transport-worker',
  '@switchyard/grpc/transport',
];

/** All that a page has and a new context lacks. */
const PAGE = {
  TextEncoder,
  TextDecoder,
  URL,
  AbortController,
  DOMException,
  MessageChannel,
  atob,
  btoa,
  console,
  performance,
};
const TIMERS = { setTimeout, clearTimeout, queueMicrotask };

async function bundle(contents) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: repositoryRoot },
    tsconfig: `${repositoryRoot}tsconfig.base.json`,
    platform: 'browser',
    bundle: true,
    minifyWhitespace: true,
    legalComments: 'none',
    write: false,
    globalName: 'result',
    plugins: [webTwins],
  });
  return outputFiles[0].text;
}

async function runInPage(program) {
  const options = { contextCodeGeneration: { strings: false } };
  const { default: result } = runInNewContext(`${await bundle(program)}; result`, { ...PAGE, ...TIMERS }, options);
  return JSON.parse(JSON.stringify(await result));
}

test.each(PORTABLE)('%s bundles for a browser without Node or eval', async (name) => {
  const code = await bundle(`export * from '${name}';`);
  expect(code.match(/.{0,40}(["']node:|\bBuffer\b[.(]|\bprocess\.\w|\bFunction\b|\beval\().{0,40}/g)).toBeNull();
});

test('values work where there is no Node', async () => {
  const result = await runInPage(`
    import { Code, StatusError } from '@switchyard/core';
    import { decodeBase64, encodeBase64, isIP } from '@switchyard/core/internal';
    const { details } = new StatusError(Code.ABORTED, 'é', { details: [{ typeUrl: 'a/é', value: Uint8Array.of(1) }] });
    export default {
      details: details.map(({ typeUrl, value }) => [typeUrl, ...value]),
      base64: [encodeBase64(Uint8Array.of(255, 0)), ...decodeBase64('/wA'), ...decodeBase64('/wA=')],
      families: ['10.0.0.255', '::ffff:1.2.3.4', '1.2.3.256', '1.2.3.4.', '1:2', 'a.b'].map(isIP),
    };
  `);
  expect(result).toEqual({ details: [['a/é', 1]], base64: ['/wA=', 255, 0, 255, 0], families: [4, 6, 0, 0, 0, 0] });
});

/** A transport that answers each request with the same bytes, after refusing as many calls as its endpoint says. */
const MIRROR = `
  import { BaseConnection, BaseStream, Code, jsonCodec, Metadata } from '@switchyard/core';
  import { createRegistry } from '@switchyard/registry';
  class Stream extends BaseStream {
    transmitHead({ metadata }) {
      queueMicrotask(() => this.fails ? this.receiveStatus({ code: Code.UNAVAILABLE, message: 'not yet' }) : this.receiveHeaders(metadata));
    }
    transmitMessage(message, codec) {
      const bytes = this.encode(message, codec);
      queueMicrotask(() => this.receiveObject(json.decode(bytes), json, bytes.length));
      return bytes.length;
    }
    transmitHalfClose() { queueMicrotask(() => this.receiveStatus({ code: Code.OK, message: '' })); }
    transmitCancel() {}
    transmitCredit() {}
    dispose() {}
  }
  class Connection extends BaseConnection {
    createStream(limits) { return Object.assign(new Stream(limits), { fails: this.failures-- > 0 }); }
    transmitShutdown() {}
    destroy() { this.terminated(); }
  }
  const connect = ({ endpoint }, events) => {
    const connection = new Connection({ address: 'mirror:', localAddress: 'mirror:', securityLevel: 'none' }, events);
    queueMicrotask(() => connection.ready());
    return Object.assign(connection, { failures: Number(endpoint) });
  };
  const registry = createRegistry([{ type: 'mirror', capabilities: { bytes: true }, validate() {}, connect, listen() {} }]);
  const json = jsonCodec();
  const method = (path, streams) => ({ path, requestStream: streams, responseStream: streams, requestCodec: json, responseCodec: json });
  const Echo = { name: 'Echo', methods: { unary: method('/Echo/Unary', false), bidi: method('/Echo/Bidi', true) } };
  const messageOf = (action) => { try { action(); } catch (error) { return error.message; } };
`;

test.each([
  ['createChannel', '@switchyard/client'],
  ['createBasicChannel', '@switchyard/client/internal'],
])('%s makes calls where there is no Node', async (create, entry) => {
  const result = await runInPage(`${MIRROR}
    import { ${create} as create } from '${entry}';
    import { createClient } from '@switchyard/client';
    export default (async () => {
      const interceptors = [(call, next) => (call.metadata.set('x-id', '7'), next())];
      const channel = create('mirror:0', { registry, interceptors });
      const client = createClient(Echo, channel);
      const seen = [];
      seen.push(await client.unary({ text: 'é' }, { timeoutMs: 60000, onHeaders: (headers) => seen.push(headers.get('x-id')) }));
      for await (const reply of client.bidi([1, 2])) seen.push(reply);
      seen.push(await client.unary({}, { timeoutMs: 0 }).catch(({ code }) => code));
      await channel.shutdown();
      return [...seen, messageOf(() => create('mirror:0', { registry, idleTimeoutMs: '1' })), messageOf(() => create('mirror:0', { registry, timeout: 1 }))];
    })();
  `);
  const refusals = [/idleTimeoutMs: expected a number/, /^Invalid channel options: .*timeout/];
  expect(result).toEqual(['7', { text: 'é' }, 1, 2, 4, ...refusals.map((text) => expect.stringMatching(text))]);
});

test('a service config is read, and its retries made, where there is no Node', async () => {
  const result = await runInPage(`${MIRROR}
    import { createChannel, createClient } from '@switchyard/client';
    const retryPolicy = { maxAttempts: 3, initialBackoff: '0.001s', maxBackoff: '0.001s', backoffMultiplier: 1, retryableStatusCodes: [14] };
    const serviceConfig = { loadBalancingPolicy: 'round_robin', methodConfig: [{ name: [{}], retryPolicy }] };
    const channel = createChannel('mirror:2', { registry, serviceConfig });
    export default createClient(Echo, channel).unary('third').finally(() => channel.close());
  `);
  expect(result).toBe('third');
});

test('a basic channel leaves out the validator, balancers, health checks and retry policies', async () => {
  const parts = /ZodMiniObject|least_request|grpc\.health|grpc-retry-pushback-ms/g;
  const partsOf = async (program) => new Set((await bundle(program)).match(parts)).size;
  expect(await partsOf(`export { createChannel } from '@switchyard/client';`)).toBe(4);
  expect(await partsOf(`export { createBasicChannel } from '@switchyard/client/internal';`)).toBe(0);
});

test("gRPC's trailers are written and read where there is no Node", async () => {
  const result = await runInPage(`
    import { Metadata } from '@switchyard/core';
    import { Field, HeaderSection, openingFields, ResponseReader, statusFields } from '@switchyard/protocol';
    const status = { code: 5, message: 'é 100%', trailers: new Metadata({ 'a-bin': Uint8Array.of(255, 0) }) };
    const limits = { peerBytes: Infinity, ownBytes: Infinity };
    const fields = [...openingFields('application/grpc', 'identity'), ...statusFields(status, 0, limits)];
    const section = new HeaderSection(8192);
    for (let i = 0; i < fields.length; i += 2) section.add(new Field(fields[i], fields[i + 1]));
    export default new Promise((onResponseEnded) => new ResponseReader({ onResponseEnded }).readHeaders(section, true))
      .then(({ code, message, trailers }) => [code, message, ...trailers.get('a-bin')]);
  `);
  expect(result).toEqual([5, 'é 100%', 255, 0]);
});

test("all that the page's build omits is still in the sources", async () => {
  for (const file of new Set(Object.values(OMISSIONS).flatMap(Object.keys))) {
    expect((await withOmissions(file)).unmet, file).toEqual([]);
  }
});
