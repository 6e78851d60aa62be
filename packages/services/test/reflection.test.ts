import { once } from 'node:events';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { loadSync, type ServiceDefinition } from '@grpc/proto-loader';
import { Code, fromGrpcJs, jsonCodec, parseProto, type Server } from '@switchyard/grpc';
import { addChannelz, addHealth, addReflection, reflectionService } from '@switchyard/services';
import { outputOf } from '@switchyard/tooling';
import { describe, expect, test } from 'vitest';
import type { ServerReflectionRequestInit } from '../src/generated/grpc/reflection/v1/reflection.js';
import { outlineOf } from '../src/reflection/outline.js';
import { Echo, echoPath, start } from './support.js';

const Shop = parseProto(
  `syntax = "proto2"; package shop; import "base.proto";
   service Shop { rpc Buy(Order) returns (base.Thing); }
   message Order { message Line { optional int32 count = 1; } enum Kind { RETAIL = 0; } }
   extend base.Thing { optional string label = 101; optional string colour = 100; }`,
  {
    fileName: 'shop.proto',
    imports: { 'base.proto': 'syntax = "proto2"; package base; message Thing { extensions 100 to 200; }' },
  },
).service('shop.Shop');

/** Each is in a file named api.proto, which imports a types.proto of its own and a timestamp. */
function addNamesakes(server: Server) {
  for (const name of ['first', 'second']) {
    const head = `syntax = "proto3"; package ${name};`;
    const types = `${head} import "google/protobuf/timestamp.proto";
      message Word { string ${name} = 1; google.protobuf.Timestamp at = 2; }`;
    const api = `${head} import "types.proto"; service Api { rpc Say(Word) returns (Word); }`;
    const proto = parseProto(api, { fileName: 'api.proto', imports: { 'types.proto': types } });
    server.addService(proto.service(`${name}.Api`), { say: (word) => word });
  }
}

describe.each(['v1', 'v1alpha'] as const)('%s', (version) => {
  async function startShop() {
    const { server, channel } = await start();
    addReflection(server);
    server.addService(Shop, {}, { aliases: ['old.Shop'] });
    const call = channel.openCall(reflectionService(version).methods.serverReflectionInfo);
    const ask = async (request: ServerReflectionRequestInit) => {
      await call.write(request);
      return await call.read();
    };
    const files = async (request: ServerReflectionRequestInit) =>
      (await ask(request))?.fileDescriptorResponse?.fileDescriptorProto.map((file) => outlineOf(file).name);
    return { server, ask, files };
  }

  test('lists the services that can be described, those added since the last question too', async () => {
    const { server, ask } = await startShop();
    await ask({ listServices: '' });
    const codecs = { requestCodec: jsonCodec(), responseCodec: jsonCodec() };
    const get = { path: '/plain.Json/Get', requestStream: false, responseStream: false, ...codecs };
    server.addService({ name: 'plain.Json', methods: { get } }, {});
    server.addService(Echo, {});
    const reply = await ask({ host: 'here', listServices: '' });
    expect(reply).toMatchObject({ validHost: 'here', originalRequest: { listServices: '' } });
    expect(reply?.listServicesResponse?.service.map(({ name }) => name)).toEqual([
      'demo.Echo',
      'grpc.reflection.v1.ServerReflection',
      'grpc.reflection.v1alpha.ServerReflection',
      'shop.Shop',
    ]);
  });

  test('finds a file, with its imports after it, by name, by any symbol or by an extension', async () => {
    const { ask, files } = await startShop();
    const both = ['shop.proto', 'base.proto'];
    for (const symbol of [
      'Shop',
      'Shop.Buy',
      'Order.Line',
      'Order.Line.count',
      'Order.Kind',
      'Order.RETAIL',
      'label',
    ]) {
      expect(await files({ fileContainingSymbol: `shop.${symbol}` }), symbol).toEqual(both);
    }
    expect(await files({ fileByFilename: 'base.proto' })).toEqual(['base.proto']);
    const extension = { containingType: 'base.Thing', extensionNumber: 101 };
    expect(await files({ fileContainingExtension: extension })).toEqual(both);
    expect((await ask({ allExtensionNumbersOfType: 'base.Thing' }))?.allExtensionNumbersResponse).toEqual({
      baseTypeName: 'base.Thing',
      extensionNumber: [100, 101],
    });
  });

  test('warns of a service whose descriptors are broken, and still describes the others', async () => {
    const { server, files } = await startShop();
    server.addService({ name: 'broken.Service', methods: {}, descriptors: () => [Buffer.of(0x0a, 0x7f)] }, {});
    server.addService(Echo, {});
    const warned = once(process, 'warning');
    expect(await files({ fileContainingSymbol: 'demo.Echo' })).toEqual(['echo.proto']);
    expect((await warned)[0].message).toContain('Describing broken.Service');
  });

  test('answers a bad question with an error, and goes on', async () => {
    const { ask } = await startShop();
    const codeFor = async (request: ServerReflectionRequestInit) => (await ask(request))?.errorResponse?.errorCode;
    expect(await codeFor({})).toBe(Code.INVALID_ARGUMENT);
    expect(await codeFor({ fileByFilename: '__proto__' })).toBe(Code.NOT_FOUND);
    expect(await codeFor({ fileContainingSymbol: 'shop.Nothing' })).toBe(Code.NOT_FOUND);
    expect(await codeFor({ allExtensionNumbersOfType: 'shop.Nothing' })).toBe(Code.NOT_FOUND);
    expect(await codeFor({ fileContainingExtension: { containingType: 'base.Thing' } })).toBe(Code.NOT_FOUND);
  });
});

describe('buf curl', () => {
  const buf = createRequire(import.meta.url).resolve('@bufbuild/buf/bin/buf');

  async function startForBuf() {
    const { server, address } = await start('tcp');
    addReflection(server);
    const curl = (path: string, ...flags: string[]) => {
      const url = `http://${address.slice('tcp:'.length)}${path}`;
      const args = [buf, 'curl', '--protocol=grpc', '--http2-prior-knowledge', ...flags, url];
      return outputOf(process.execPath, args, import.meta.dirname);
    };
    return { server, curl };
  }

  test('lists every method, and calls one', async () => {
    const { server, curl } = await startForBuf();
    addHealth(server);
    addChannelz(server);
    server.addService(Echo, { unary: ({ text }) => ({ text: `${text}!` }) });
    const methods = (await curl('', '--list-methods')).split('\n');
    expect(methods).toEqual(
      expect.arrayContaining(['demo.Echo/Bidi', 'grpc.health.v1.Health/List', 'grpc.channelz.v1.Channelz/GetSocket']),
    );
    expect(JSON.parse(await curl('/demo.Echo/Unary', '-d', '{"text":"hi"}'))).toEqual({ text: 'hi!' });
  });

  test("calls a service of proto-loader's through v1alpha", async () => {
    const { server, curl } = await startForBuf();
    const definition = loadSync(fileURLToPath(echoPath))['demo.Echo'] as ServiceDefinition;
    server.addService(fromGrpcJs(definition), { unary: (note) => note });
    const output = await curl('/demo.Echo/Unary', '--reflect-protocol=grpc-v1alpha', '-d', '{"n":7}');
    expect(JSON.parse(output)).toEqual({ n: 7 });
  });

  test('tells apart services whose files have the same names', async () => {
    const { server, curl } = await startForBuf();
    addNamesakes(server);
    expect(await curl('', '--list-methods')).toMatch(/first\.Api\/Say[\s\S]*second\.Api\/Say/);
    const word = { second: 'yes', at: '2020-01-02T03:04:05Z' };
    expect(JSON.parse(await curl('/second.Api/Say', '-d', JSON.stringify(word)))).toEqual(word);
  });

  test('copes with types that separate loads by proto-loader have in common', async () => {
    const { server, curl } = await startForBuf();
    addChannelz(server);
    for (const name of ['Carts', 'Orders']) {
      const file = fileURLToPath(new URL(`protos/${name.toLowerCase()}.proto`, import.meta.url));
      server.addService(fromGrpcJs(loadSync(file)[`shop.${name}`] as ServiceDefinition), { put: (item) => item });
    }
    expect(await curl('', '--list-methods')).toMatch(/shop\.Carts\/Put[\s\S]*shop\.Orders\/Put/);
    const order = { item: { sku: 'a', addedAt: '2020-01-02T03:04:05Z' }, within: '3s' };
    expect(JSON.parse(await curl('/shop.Orders/Put', '-d', JSON.stringify(order)))).toEqual(order);
  });
});
