require('reflect-metadata');
const assert = require('node:assert/strict');
const { Controller, Module } = require('@nestjs/common');
const { NestFactory } = require('@nestjs/core');
const nest = require('@nestjs/microservices');
const { count, finalize, firstValueFrom, interval, map, range, toArray } = require('rxjs');
const { run } = require('./common.js');

let onUnsubscribed;
const ticks = interval(1).pipe(finalize(() => onUnsubscribed()));

class EchoController {
  unary(note) {
    if (note.n < 0) throw new nest.RpcException({ code: 3, message: 'negative' });
    return note;
  }
  down({ n }) {
    return (n ? range(1, n) : ticks).pipe(map((each) => ({ n: each })));
  }
  up(notes) {
    return notes.pipe(
      count(),
      map((n) => ({ n })),
    );
  }
  bidi(notes) {
    return notes;
  }
}
class Application {}

for (const [name, decorator] of [
  ['Unary', nest.GrpcMethod],
  ['Down', nest.GrpcMethod],
  ['Up', nest.GrpcStreamMethod],
  ['Bidi', nest.GrpcStreamMethod],
]) {
  const [target, key] = [EchoController.prototype, name.toLowerCase()];
  const descriptor = Object.getOwnPropertyDescriptor(target, key);
  Object.defineProperty(target, key, decorator('Echo', name)(target, key, descriptor) ?? descriptor);
}
Controller()(EchoController);
Module({ controllers: [EchoController] })(Application);

run(async () => {
  const settings = () => ({
    transport: nest.Transport.GRPC,
    options: { url: process.argv[2], package: 'demo', protoPath: 'echo.proto', gracefulShutdown: true },
  });
  const service = await NestFactory.createMicroservice(Application, { ...settings(), logger: false });
  await service.listen();
  const client = nest.ClientProxyFactory.create(settings());
  const echo = client.getService('Echo');
  const numbers = (notes) =>
    firstValueFrom(
      notes.pipe(
        map(({ n }) => n),
        toArray(),
      ),
    );
  const three = range(1, 3).pipe(map((n) => ({ n })));

  assert.deepEqual(await numbers(echo.unary({ n: 4 })), [4]);
  await assert.rejects(numbers(echo.unary({ n: -1 })), { message: '3 INVALID_ARGUMENT: negative' });
  assert.equal((await numbers(echo.down({ n: 1000 }))).length, 1000);
  assert.deepEqual(await numbers(echo.up(three)), [3]);
  assert.deepEqual(await numbers(echo.bidi(three)), [1, 2, 3]);
  await new Promise((resolve) => {
    onUnsubscribed = resolve;
    firstValueFrom(echo.down({}));
  });
  await service.close();
  client.close();
});
