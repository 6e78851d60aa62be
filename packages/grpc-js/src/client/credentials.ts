import type * as grpc from '@grpc/grpc-js';
import type { CallCredentials } from '@switchyard/client';
import { Code, type SecurityLevel, StatusError, toCode } from '@switchyard/core';
import { messageOf } from '@switchyard/core/internal';
import { fromGrpcJsMetadata } from '../metadata.js';

/** Call credentials that were made for grpc-js, such as Google's, for the `callCredentials` of a channel or call. */
export function fromGrpcJsCallCredentials(
  credentials: grpc.CallCredentials,
  minSecurityLevel?: SecurityLevel,
): CallCredentials {
  if (typeof credentials?.generateMetadata !== 'function') {
    throw new TypeError('fromGrpcJsCallCredentials() takes the CallCredentials of grpc-js');
  }
  return adaptCallCredentials(credentials, minSecurityLevel, (error) => Promise.reject(error));
}

/** For a call of a grpc-js client, which fails with the code and the words that Google's libraries look for. */
export function credentialsOfCall(
  credentials: grpc.CallCredentials,
  minSecurityLevel?: SecurityLevel,
): CallCredentials {
  return adaptCallCredentials(credentials, minSecurityLevel, (cause) => {
    const code: unknown = Object(cause).code;
    const text = `Getting metadata from plugin failed with error: ${messageOf(cause)}`;
    throw new StatusError(typeof code === 'number' ? toCode(code) : Code.UNKNOWN, text, { cause });
  });
}

function adaptCallCredentials(
  credentials: grpc.CallCredentials,
  minSecurityLevel: SecurityLevel | undefined,
  onFailure: (error: unknown) => Promise<never>,
): CallCredentials {
  return {
    minSecurityLevel,
    async getMetadata({ path, authority }) {
      const serviceUrl = `https://${authority.replace(/:\d+$/, '')}${path.slice(0, path.lastIndexOf('/'))}`;
      const generating = credentials.generateMetadata({ method_name: path, service_url: serviceUrl });
      return fromGrpcJsMetadata(await generating.catch(onFailure));
    },
  };
}
