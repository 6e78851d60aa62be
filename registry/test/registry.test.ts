import type { TransportProvider } from '@switchyard/core';
import { createRegistry, parseAddress } from '@switchyard/registry';
import { inprocTransport } from '@switchyard/transport-inproc';
import { describe, expect, it } from 'vitest';

const provider = (type: string): TransportProvider => ({ ...inprocTransport(), type });

it.each([
  ['tcp:[::1]:80', { type: 'tcp', endpoint: '[::1]:80' }],
  ['Unix-Abstract:Name', { type: 'unix-abstract', endpoint: 'Name' }],
  ['unix:///run/a.sock', { type: 'unix', endpoint: '///run/a.sock' }],
  ['10.0.0.5:50051', undefined],
  ['localhost', undefined],
  [':80', undefined],
])('parses %s', (text, address) => {
  expect(parseAddress(text)).toEqual(address);
});

describe('registering', () => {
  it('refuses a second provider of a type, in any case, unless asked to replace the first', () => {
    const [original, other, replacement] = [provider('a'), provider('b'), provider('A')];
    const registry = createRegistry([original, other]);
    expect(() => registry.register(replacement)).toThrow(/"a:" is already registered.*replace: true/);
    expect(registry.get('A')).toBe(original);
    expect(registry.register(replacement, { replace: true }).providers).toEqual([replacement, other]);
    expect(createRegistry().providers).toEqual([]);
  });

  it.each([
    ['a factory that was not called', inprocTransport, /call the function/],
    ['nothing', undefined, /no validate\(\) method/],
    ['a provider whose listen is no method', { ...provider('a'), listen: true }, /no listen\(\) method/],
    ['a type with its colon', provider('a:'), /Invalid address type "a:"/],
    ['a provider without capabilities', { ...provider('a'), capabilities: undefined }, /must declare capabilities/],
  ])('refuses %s', (_name, value, message) => {
    expect(() => createRegistry().register(value as never)).toThrow(message);
  });
});

describe('resolving', () => {
  const registry = createRegistry([provider('tcp'), provider('shm')]);

  it.each([
    ['SHM:Orders', 'shm', 'Orders'],
    ['shm:1', 'shm', '1'],
    ['localhost:80', 'tcp', 'localhost:80'],
    ['127.0.0.1:0', 'tcp', '127.0.0.1:0'],
    ['[::1]:80', 'tcp', '[::1]:80'],
  ])('finds the provider of %s', (text, type, endpoint) => {
    expect(registry.resolve(text)).toEqual({ type, endpoint, provider: registry.get(type) });
  });

  it.each([
    ['pipe:orders', 'the type "pipe"; the known types are tcp, shm'],
    ['orders', 'write it as type:endpoint or host:port; the known types are tcp, shm'],
    ['http://example.com/path', 'write "example.com:80" or "tcp:example.com:80"'],
    ['HTTPS://example.com:8443', '"tcp:example.com:8443", with credentials: tls()'],
    ['shm:two words', 'Invalid address "shm:two words": give a name without spaces'],
    ['http://a\n\x1b[2J', 'write "a\\u000a\\u001b[2J:80"'],
    [50051, 'must be a string'],
  ])('explains what is wrong with %j', (text, message) => {
    expect(() => registry.resolve(text as string)).toThrow(message);
  });
});
