import { fileURLToPath } from 'node:url';
import { loadPackageDefinition } from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';

const file = fileURLToPath(new URL('../../src/test_service.proto', import.meta.url));

export const { TestService, UnimplementedService } = loadPackageDefinition(loadSync(file, { defaults: true })).grpc
  .testing;
export const ECHO_INITIAL = 'x-grpc-test-echo-initial';
export const ECHO_TRAILING = 'x-grpc-test-echo-trailing-bin';
export const zeros = (size) => ({ payload: { body: Buffer.alloc(size) } });
