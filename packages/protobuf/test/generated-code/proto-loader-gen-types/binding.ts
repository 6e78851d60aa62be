import { loadProto } from '@switchyard/protobuf';
import type { Answer__Output } from '../generated/loader/demo/Answer.js';
import type { Question__Output } from '../generated/loader/demo/Question.js';
import type { ProtoGrpcType } from '../generated/loader/echo.js';
import { exactly } from '../harness.js';

const proto = await loadProto<ProtoGrpcType>(new URL('../protos/echo.proto', import.meta.url));
export const service = proto.service('demo.Echo');

export function misnamed() {
  // @ts-expect-error: no such service
  proto.service('demo.Ecko');
  exactly<Answer__Output>()(proto.message('demo.Answer').decode(new Uint8Array()));
}

export const bigId = '42';
export { asIs as answer, asIs as question } from '../harness.js';
export type { Answer__Output as Answer, Question__Output as Question };
