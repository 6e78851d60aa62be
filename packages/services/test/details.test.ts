import { Code, createClient, parseProto, StatusError } from '@switchyard/grpc';
import { findDetail, packDetail } from '@switchyard/services';
import { expect, test } from 'vitest';
import { Echo, start, TYPES } from './support.js';

const OutOfStock = {
  name: 'shop.OutOfStock',
  codec: parseProto('syntax = "proto3"; package shop; message OutOfStock { string sku = 1; }').message(
    'shop.OutOfStock',
  ),
};

test.each(TYPES)('standard details and your own cross %s', async (type) => {
  const { server, channel } = await start(type);
  const details = [
    packDetail('BadRequest', { fieldViolations: [{ field: 'n', description: 'too large' }] }),
    packDetail(OutOfStock, { sku: 'a-1' }),
  ];
  server.addService(Echo, { unary: () => Promise.reject(new StatusError(Code.INVALID_ARGUMENT, 'no', { details })) });
  const error = await Promise.resolve(createClient(Echo, channel).unary({})).catch((thrown: unknown) => thrown);
  expect(findDetail(error, 'BadRequest')?.fieldViolations).toMatchObject([{ field: 'n', description: 'too large' }]);
  expect(findDetail(error, OutOfStock)).toEqual({ sku: 'a-1' });
  expect(findDetail(error, 'RetryInfo')).toBeUndefined();
});

test('a detail has the standard type URL and encoding', () => {
  expect(packDetail('RetryInfo', { retryDelay: { seconds: '3', nanos: 5 } })).toEqual({
    typeUrl: 'type.googleapis.com/google.rpc.RetryInfo',
    value: Buffer.from('0a0408031005', 'hex'),
  });
});

test('an unreadable detail is passed over, and any error may be searched', () => {
  const good = packDetail('ErrorInfo', { reason: 'GONE' });
  const error = new StatusError(Code.UNKNOWN, '', { details: [{ ...good, value: Buffer.of(0x0a, 0x7f) }, good] });
  expect(findDetail(error, 'ErrorInfo')?.reason).toBe('GONE');
  expect(findDetail(new Error('plain'), 'ErrorInfo')).toBeUndefined();
});

test('a misspelt type is an error that lists the real ones', () => {
  // @ts-expect-error
  expect(() => packDetail('Retry', {})).toThrow(/google\.rpc\.RetryInfo/);
});
