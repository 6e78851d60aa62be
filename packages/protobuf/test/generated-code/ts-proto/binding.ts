import { fromTsProto } from '@switchyard/protobuf';
import { type Answer, EchoDefinition, protoMetadata, type Question } from '../generated/ts-proto/echo.js';

export const service = fromTsProto(EchoDefinition, protoMetadata);

export const bigId = 42;
export { asIs as answer, asIs as question } from '../harness.js';
export type { Answer, Question };
