import type { PeerCertificate } from 'node:tls';
import type { Peer } from '@switchyard/core';
import { type HostPort, readHostPort } from '@switchyard/core/internal';

export interface AuthContext {
  transportSecurityType?: string;
  sslPeerCertificate?: PeerCertificate;
}

export function authContextOf({ address, certificate, securityLevel }: Peer): AuthContext {
  if (certificate) return { transportSecurityType: 'ssl', sslPeerCertificate: certificate.toLegacyObject() };
  return address.startsWith('tcp:') && securityLevel === 'privacy' ? { transportSecurityType: 'ssl' } : {};
}

export function hostPortOf(address: string): HostPort | undefined {
  return address.startsWith('tcp:') ? readHostPort(address.slice('tcp:'.length)) : undefined;
}

/** Splits an address before its port, whether it is `tcp:host:port` or has a URL. */
export const PORT = /^(tcp:.*:|[^/]*\/\/[^/]+:)(\d+)(?=$|[/?])/;

/** grpc-js gives 1 for an address that has no port. */
export function portOf(address: string): number {
  return Number(PORT.exec(address)?.[2] ?? 1);
}
