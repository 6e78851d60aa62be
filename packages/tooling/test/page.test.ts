// The rewritings of the page's build keep the meaning of code, or else stop the build.
import { expect, test } from 'vitest';
import { compact } from '../src/build/page/compact.js';
import { omit } from '../src/build/page/omit.js';
import { shortenPrivateNames } from '../src/build/page/private-names.js';

test('a status code is inlined, and what is read from it stays', async () => {
  const code = await compact('globalThis.result = [Code.ABORTED, Code.ABORTED.toFixed(1)];');
  expect(Function('globalThis', `${code}; return globalThis.result`)({})).toEqual([10, '10.0']);
});

test('a subclass gets other letters than its parent, which must be in sight', () => {
  const classes = 'var A = class { #a = 1 }; var B = class extends A { #b = 2 };';
  expect(Object.values(Function(`${shortenPrivateNames(classes)}; return new B()`)())).toEqual([1, 2]);
  expect(() => shortenPrivateNames(`{ ${classes} }`)).toThrow('A is not a class at the top');
});

test('each kind of fact that a module no longer has is reported', () => {
  const facts = { absent: 'gone', known: { 'a > 1': true }, sameArgument: { Kept: 'x', Renamed: 'x' } };
  expect(omit('new Kept(1)', [facts])).toEqual({ code: 'new Kept("x")', unmet: ['gone', 'a > 1', 'Renamed'] });
});
