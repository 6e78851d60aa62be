import { fromGrpcJs } from '@switchyard/protobuf';
import { Answer, EchoClient, EchoService, Question } from '../generated/ts-proto/echo.js';
import { exactly } from '../harness.js';

export const service = fromGrpcJs(EchoService);
exactly<typeof service.methods.up>()(fromGrpcJs(EchoClient).methods.up);

export const bigId = 42;

// These definitions take only whole messages.
export const question = Question.create;
export const answer = Answer.create;
export type { Answer, Question };
