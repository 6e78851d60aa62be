// Makes its first calls while no timer and no tick runs, and more afterwards. Prints each outcome.
import { mock } from 'node:test';
import { createClient } from '@switchyard/client';
import { channelTo, newAddress, serveAt } from '../support/ends.js';
import { Raw } from '../support/service.js';

const stalePath = process.argv[2] as string;
const echo = (channel: ReturnType<typeof channelTo>, size = 1): Promise<number | string> =>
  createClient(Raw, channel)
    .echo(Buffer.alloc(size))
    .then(({ length }) => length, String);

const { nextTick } = process;
mock.timers.enable();
process.nextTick = () => {};

const [address, doomedAddress] = [newAddress(), `shm:${stalePath}`];
const [server, doomed] = [await serveAt(address), await serveAt(doomedAddress)];
const [channel, bereft] = [channelTo(address), channelTo(doomedAddress)];
const during = {
  small: await echo(channel),
  large: await echo(channel, 1_000_000),
  replacedFile: await echo(bereft),
  nobody: await echo(channelTo(newAddress())),
  taken: await serveAt(address).then(() => 'ok', String),
};
const lost = bereft.openCall(Raw.methods.mirror).read().then(String, String);
await doomed.close();
const serverGone = await lost;

process.nextTick = nextTick;
mock.timers.reset();
const after = { oldChannel: await echo(channel), newChannel: await echo(channelTo(address)) };
await server.shutdown();
console.log(JSON.stringify({ ...during, serverGone, ...after }));
