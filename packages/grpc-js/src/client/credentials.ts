import type * as grpc from '@grpc/grpc-js';
import type { CallCredentials } from '@switchyard/client';
import type { SecurityLevel } from '@switchyard/core';
import { fromGrpcJsMetadata } from '../metadata.js';

/** Call credentials that were made for grpc-js, such as Google's, for the `callCredentials` of a channel or call. */
export function fromGrpcJsCallCredentials(
  credentials: grpc.CallCredentials,
  minSecurityLevel?: SecurityLevel,
): CallCredentials {
  if (typeof credentials?.generateMetadata !== 'function') {
    throw new TypeError('fromGrpcJsCallCredentials() takes the CallCredentials of grpc-js');
  }
  return {
    minSecurityLevel,
    async getMetadata({ path, authority }) {
      const serviceUrl = `https://${authority.replace(/:\d+$/, '')}${path.slice(0, path.lastIndexOf('/'))}`;
      return fromGrpcJsMetadata(await credentials.generateMetadata({ method_name: path, service_url: serviceUrl }));
    },
  };
}
