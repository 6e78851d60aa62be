import { Code, codeName, StatusError, toCode } from '@switchyard/core';
import { DETAILS_TRAILER, decodeDetails } from '@switchyard/core/internal';
import { parseProto } from '@switchyard/protobuf';
import fc from 'fast-check';
import { expect, it } from 'vitest';

const RpcStatus = parseProto(`syntax = "proto3";
  message Any { string type_url = 1; bytes value = 2; }
  message Status { int32 code = 1; string message = 2; repeated Any details = 3; fixed64 later = 4; }
`).message('Status');

it('names each code, and reads an undefined number as UNKNOWN', () => {
  for (const [name, code] of Object.entries(Code)) expect([codeName(code), toCode(code)]).toEqual([name, code]);
  expect([17, -1, 1.5, Number.NaN].map(toCode)).toEqual([2, 2, 2, 2]);
});

it('keeps the status text apart from the message', () => {
  const cause = new Error('disk');
  const error = new StatusError(Code.NOT_FOUND, ' no such order ', { trailers: { 'x-id': '7' }, cause });
  expect(error).toBeInstanceOf(Error);
  expect(error).toMatchObject({ name: 'StatusError', code: 5, statusMessage: ' no such order ', cause, details: [] });
  expect([error.message, new StatusError(Code.ABORTED).message]).toEqual(['NOT_FOUND:  no such order ', 'ABORTED']);
  expect(error.trailers.get('x-id')).toBe('7');
});

it('refuses a code or details of the wrong kind', () => {
  expect(() => new StatusError(404 as Code)).toThrow(/404 is not a gRPC status code/);
  expect(() => new StatusError('NOT_FOUND' as never)).toThrow(/Code\.NOT_FOUND/);
  expect(() => new StatusError(Code.ABORTED, '', { details: [{ reason: 'x' }] as never })).toThrow(/typeUrl/);
});

it('writes and reads details as a protobuf runtime does', () => {
  const bytes = fc.uint8Array({ maxLength: 300, size: 'max' }).map((array) => Buffer.from(array));
  const someDetails = fc.array(fc.record({ typeUrl: fc.string(), value: bytes }), { maxLength: 4 });
  const property = fc.property(fc.integer({ min: 1, max: 16 }), fc.string(), someDetails, (code, message, details) => {
    const written = new StatusError(code as Code, message, { details }).trailers.get(DETAILS_TRAILER) as Uint8Array;
    expect(RpcStatus.decode(written)).toMatchObject({ code, message, details });
    const trailers = { [DETAILS_TRAILER]: RpcStatus.encode({ code, message, details, later: 9 }) };
    expect(new StatusError(code as Code, message, { trailers }).details).toEqual(details);
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

it('has no details if their trailer is cut short or repeated', () => {
  const whole = RpcStatus.encode({ code: 10, details: [{ typeUrl: 't', value: Buffer.of(1) }] });
  const detailsOf = (...values: Uint8Array[]) =>
    new StatusError(Code.ABORTED, '', { trailers: { [DETAILS_TRAILER]: values } }).details;
  expect([detailsOf(whole).length, detailsOf(whole, whole), detailsOf(whole.subarray(0, -1))]).toEqual([1, [], []]);
});

it('never makes more of arbitrary bytes than they hold', () => {
  const property = fc.property(fc.uint8Array({ maxLength: 40 }), (bytes) => {
    const sizes = decodeDetails(bytes)?.details.map(({ value }) => value.length + 2) ?? [];
    return sizes.reduce((sum, size) => sum + size, 0) <= bytes.length;
  });
  fc.assert(property, { seed: 2, numRuns: 1000 });
});
