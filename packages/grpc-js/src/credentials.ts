import { type Credentials, insecure } from '@switchyard/core';

/** grpc-js does not reveal the keys inside its credentials, so only insecure ones can be carried over. */
export function carryOver(credentials: { _isSecure(): boolean } | null | undefined, owner: string): Credentials {
  if (credentials?._isSecure() === false) return insecure();
  throw new TypeError(
    `Switchyard cannot read the TLS settings in grpc-js credentials: give ${owner} the option credentials, ` +
      'as tls({ ca, cert, key }), or as local() for an address on this machine',
  );
}
