import { type Client, createChannel, createClient } from '@switchyard/client';

import type { Methods, Service } from '@switchyard/core';
import { createRegistry } from '@switchyard/registry';
import { createServer, type Implementation } from '@switchyard/server';
import { inprocTransport } from '@switchyard/transport-inproc';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** Compiles only if the value has exactly this type, which `any` does not. */
export function exactly<Expected>() {
  return <Actual>(value: Actual, ..._: Same<Actual, Expected> extends true ? [] : [never]): Actual => value;
}

export const asIs = <T>(message: T): T => message;

export async function withClient<M extends Methods, T>(
  service: Service<M>,
  handlers: NoInfer<Implementation<M>>,
  use: (client: Client<M>) => Promise<T>,
): Promise<T> {
  const registry = createRegistry([inprocTransport()]);
  await using server = createServer({ registry });
  server.addService(service, handlers);
  const { address } = await server.listen('inproc:generated');
  await using channel = createChannel(address, { registry });
  return await use(createClient(service, channel));
}

export async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}

export async function texts(items: AsyncIterable<{ text: string }>): Promise<string[]> {
  return (await collect(items)).map(({ text }) => text);
}
