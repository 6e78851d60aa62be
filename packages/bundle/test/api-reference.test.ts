// `npm run api` keeps docs/api true to the doc comments, and refuses an export that has none.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Code } from '@switchyard/grpc';
import { deadLinks, linkedApplication, outputOf, repositoryRoot, samplesOf } from '@switchyard/tooling';
import { expect, it, onTestFinished } from 'vitest';

const pages = readdirSync(join(repositoryRoot, 'docs/api')).map((name) => {
  const path = `docs/api/${name}`;
  return { path, text: readFileSync(join(repositoryRoot, path), 'utf8') };
});
const index = pages.find(({ path }) => path.endsWith('/index.md'));
const sectionOf = (name) => index.text.split(/^## /m).find((section) => section.startsWith(`${name}\n`));

const SCHEMA = `
  syntax = "proto3";
  service Orders { rpc Get(Order) returns (Order); rpc Watch(Order) returns (stream Order); }
  service Chat { rpc Talk(stream Line) returns (stream Line); }
  service Files { rpc Get(Upload) returns (Upload); }
  message Upload { string name = 1; bytes content = 2; }
  message Order { int32 id = 1; string item = 2; }
  message Line { string text = 1; }`;

/** What an example may take for granted. These are globals, so that an example may declare its own. */
const SURROUNDINGS = `
  import type * as ours from '@switchyard/grpc';
  import type * as shop from './shop.js';
  declare global {
    const Orders: shop.Orders, Chat: shop.Chat, Order: typeof shop.Order;
    const server: ours.Server, channel: ours.Channel, registry: ours.Registry, context: ours.HandlerContext;
    const orders: ours.Client<shop.Orders['methods']>, files: ours.Client<shop.Files['methods']>;
    const signal: AbortSignal, freshToken: () => Promise<string>;
    const httpServer: import('node:http').Server;
    const app: import('node:events').EventEmitter & { use(middleware: ours.WebHandler): void };
    const Bun: { serve(options: { fetch(request: Request): Promise<Response> }): void };
  }`;
const OTHER_IMPORTS = `
  import { readFileSync } from 'node:fs';
  import { writeFile } from 'node:fs/promises';
  import { test } from 'node:test';
  import * as grpc from '@grpc/grpc-js';
  import { metrics } from '@opentelemetry/api';`;

/** Each name that a page lists, with the module that exports it. */
function exportsOf({ text }) {
  const [, specifier] = /^# (@\S+)/m.exec(text) ?? [];
  const lists = text.match(/^\*\*[\w ]+:\*\* .*/gm) ?? [];
  return lists.flatMap((list) => list.match(/(?<=\[)\w+/g)).map((name) => [name, specifier]);
}

it('its examples pass a strict type check', async () => {
  const application = await linkedApplication();
  onTestFinished(application.remove);
  writeFileSync(join(application.folder, 'shop.proto'), SCHEMA);
  const generate = [join(repositoryRoot, 'dist/bin.js'), 'generate', '--out', '.', 'shop.proto'];
  await outputOf(process.execPath, generate, application.folder);
  writeFileSync(join(application.folder, 'package.json'), '{ "type": "module" }');

  const examples = pages.flatMap((page) => {
    const modules = new Map([...pages, index, page].flatMap(exportsOf));
    return samplesOf(page)
      .filter(({ kind }) => kind === 'example')
      .map(({ place, code }) => {
        const names = [...new Set(code.match(/\w+/g))].filter((name) => modules.has(name));
        const imports = names.map((name) => `import { ${name} } from '${modules.get(name)}';`);
        return { place, code: `${imports.join('')}${OTHER_IMPORTS}\n${code}` };
      });
  });
  expect(examples.length).toBeGreaterThan(30);
  await application.typeCheck([{ place: 'surroundings', code: SURROUNDINGS }, ...examples]);
});

it.for(['createServer', 'createChannel', 'createClient', 'loadProto', 'tls', 'StatusError', 'Metadata'])(
  '%s has an example',
  (name) => expect(sectionOf(name)).toContain('```ts example'),
);

it('every status code says what it is for', () => {
  expect(sectionOf('Code').match(/(?<=\*\/\n *readonly )\w+/g)).toEqual(Object.keys(Code));
});

it('has no dead link', () => {
  expect(
    deadLinks(
      repositoryRoot,
      pages.map(({ path }) => path),
    ),
  ).toEqual([]);
});
