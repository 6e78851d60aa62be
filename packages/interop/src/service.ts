import { type Codec, loadProto, type Method, type Service } from '@switchyard/grpc';

export const PROTO_FILE: URL = new URL('./test_service.proto', import.meta.url);

/** A server returns the first of these in its headers, and the second in its trailers. */
export const ECHO_INITIAL = 'x-grpc-test-echo-initial';
export const ECHO_TRAILING = 'x-grpc-test-echo-trailing-bin';

export type Flag = { value: boolean } | null;
export type EchoStatus = { code: number; message: string } | null;

export interface WithPayload {
  payload?: { body: Uint8Array } | null;
}

export interface SimpleRequest extends WithPayload {
  responseSize?: number;
  responseCompressed?: Flag;
  responseStatus?: EchoStatus;
  expectCompressed?: Flag;
}

export interface InputRequest extends WithPayload {
  expectCompressed?: Flag;
}

export interface OutputRequest extends WithPayload {
  responseParameters?: { size: number; intervalUs?: number; compressed?: Flag }[];
  responseStatus?: EchoStatus;
}

type EmptyMethod = Method<Codec<object>, Codec<object>, false, false>;

export type TestMethods = {
  emptyCall: EmptyMethod;
  unaryCall: Method<Codec<SimpleRequest>, Codec<WithPayload>, false, false>;
  streamingOutputCall: Method<Codec<OutputRequest>, Codec<WithPayload>, false, true>;
  streamingInputCall: Method<Codec<InputRequest>, Codec<{ aggregatedPayloadSize: number }>, true, false>;
  fullDuplexCall: Method<Codec<OutputRequest>, Codec<WithPayload>, true, true>;
  unimplementedCall: EmptyMethod;
};

const proto = await loadProto(PROTO_FILE);

export const TestService = proto.service('grpc.testing.TestService') as unknown as Service<TestMethods>;
export const UnimplementedService = proto.service('grpc.testing.UnimplementedService') as unknown as Service<{
  unimplementedCall: EmptyMethod;
}>;

export function zeros(size: number): WithPayload {
  return { payload: { body: Buffer.alloc(size) } };
}
