import { fromProtobufEs } from '@switchyard/protobuf';
import { type Answer, Echo, type Question } from '../generated/es/echo_pb.js';

export const service = await fromProtobufEs(Echo);

export const bigId = 42n;
export { asIs as answer, asIs as question } from '../harness.js';
export type { Answer, Question };
