import type { PeerCertificate } from 'node:tls';
import type { Status } from './constants.js';
import type { Metadata } from './metadata.js';

/** A moment, as a Date or in milliseconds since 1970. `Infinity` is none. */
export type Deadline = Date | number;

/** How a call ended. */
export interface StatusObject {
  code: Status;
  details: string;
  metadata: Metadata;
}

/** A status as a server sends it. */
export interface PartialStatusObject {
  code: Status;
  details: string;
  metadata?: Metadata | null | undefined;
}

/** The error of a failed call: a plain Error that has its status's fields. */
export type ServiceError = StatusObject & Error;

/** What TLS has proved of the peer. */
export interface AuthContext {
  transportSecurityType?: string;
  sslPeerCertificate?: PeerCertificate;
}

/** Builds a status field by field. */
export class StatusBuilder {
  private readonly fields: Partial<StatusObject> = {};

  withCode(code: Status): this {
    this.fields.code = code;
    return this;
  }

  withDetails(details: string): this {
    this.fields.details = details;
    return this;
  }

  withMetadata(metadata: Metadata): this {
    this.fields.metadata = metadata;
    return this;
  }

  build(): Partial<StatusObject> {
    return { ...this.fields };
  }
}
