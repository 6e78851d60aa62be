import { fileURLToPath } from 'node:url';
import { loadPackageDefinition } from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';
import { fromGrpcJs } from '@switchyard/protobuf';
import type { Answer__Output } from '../generated/loader/demo/Answer.js';
import type { Question__Output } from '../generated/loader/demo/Question.js';
import type { ProtoGrpcType } from '../generated/loader/echo.js';

const path = fileURLToPath(new URL('../protos/echo.proto', import.meta.url));
const definition = loadSync(path, { longs: String, enums: String, defaults: true, oneofs: true });
export const service = fromGrpcJs((loadPackageDefinition(definition) as unknown as ProtoGrpcType).demo.Echo);

export const bigId = '42';
export { asIs as answer, asIs as question } from '../harness.js';
export type { Answer__Output as Answer, Question__Output as Question };
