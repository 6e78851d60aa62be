import { type Codec, type InputOf, type StatusDetail, StatusError } from '@switchyard/core';
import { printable } from '@switchyard/core/internal';
import {
  BadRequest,
  DebugInfo,
  ErrorInfo,
  Help,
  LocalizedMessage,
  PreconditionFailure,
  QuotaFailure,
  RequestInfo,
  ResourceInfo,
  RetryInfo,
} from './generated/google/rpc/error_details.js';

const STANDARD = {
  BadRequest,
  DebugInfo,
  ErrorInfo,
  Help,
  LocalizedMessage,
  PreconditionFailure,
  QuotaFailure,
  RequestInfo,
  ResourceInfo,
  RetryInfo,
};

/** The detail types of `google.rpc`, as they are read. */
export interface StandardDetails {
  BadRequest: BadRequest;
  DebugInfo: DebugInfo;
  ErrorInfo: ErrorInfo;
  Help: Help;
  LocalizedMessage: LocalizedMessage;
  PreconditionFailure: PreconditionFailure;
  QuotaFailure: QuotaFailure;
  RequestInfo: RequestInfo;
  ResourceInfo: ResourceInfo;
  RetryInfo: RetryInfo;
}

/** A detail type of your own. */
export interface DetailType<Input, Output = Input> {
  /** The message's full name, such as `shop.OutOfStock`. */
  readonly name: string;
  readonly codec: Codec<Input, Output>;
}

/** Makes one entry for the `details` of a StatusError. */
export function packDetail<Name extends keyof StandardDetails>(
  type: Name,
  message: InputOf<(typeof STANDARD)[Name]>,
): StatusDetail;
export function packDetail<Input>(type: DetailType<Input, unknown>, message: NoInfer<Input>): StatusDetail;
export function packDetail(type: string | DetailType<unknown>, message: unknown): StatusDetail {
  const { name, codec } = resolve(type);
  return { typeUrl: `type.googleapis.com/${name}`, value: codec.encode(message) };
}

/** The first readable detail of a type in an error. It takes whatever was caught, and a peer cannot make it throw. */
export function findDetail<Name extends keyof StandardDetails>(
  error: unknown,
  type: Name,
): StandardDetails[Name] | undefined;
export function findDetail<Output>(error: unknown, type: DetailType<never, Output>): Output | undefined;
export function findDetail(error: unknown, type: string | DetailType<unknown>): unknown {
  const { name, codec } = resolve(type);
  for (const { typeUrl, value } of error instanceof StatusError ? error.details : []) {
    if (typeUrl.slice(typeUrl.lastIndexOf('/') + 1) !== name) continue;
    try {
      return codec.decode(value);
    } catch {
      // Throwing here would hide the error that the caller is handling. The bytes stay in `error.details`.
    }
  }
  return undefined;
}

function resolve(type: string | DetailType<unknown>): DetailType<unknown> {
  if (typeof type === 'string') {
    if (Object.hasOwn(STANDARD, type))
      return { name: `google.rpc.${type}`, codec: STANDARD[type as keyof StandardDetails] };
    throw new Error(
      `There is no message named "google.rpc.${printable(type)}". There are: ${Object.values(STANDARD)
        .map(({ typeName }) => typeName)
        .join(', ')}`,
    );
  }
  if (typeof type?.name === 'string' && typeof type.codec?.encode === 'function') return type;
  throw new TypeError("A detail type is the name of a standard one, such as 'RetryInfo', or your own { name, codec }");
}
