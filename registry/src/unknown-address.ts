import { type Address, isHostAndPort } from './address.js';

/** Why no provider takes an address, and what to write instead. */
export function explainUnknown(address: Address | undefined, types: readonly string[]): string {
  const known = types.length > 0 ? `the known types are ${types.join(', ')}` : 'the registry is empty';
  if (address === undefined) return `write it as type:endpoint or host:port; ${known}`;
  if (address.type !== 'http' && address.type !== 'https') {
    const remedy = "to add one, name its plugin in SWITCHYARD_PLUGINS, or pass it to a registry's register()";
    return `no transport is registered for the type "${address.type}"; ${known}; ${remedy}`;
  }
  const isSecure = address.type === 'https';
  const host = address.endpoint.replace(/^\/*/, '').replace(/\/.*/s, '');
  const hostAndPort = isHostAndPort(host) ? host : `${host}:${isSecure ? 443 : 80}`;
  const credentials = isSecure ? ', with credentials: tls()' : '';
  return `gRPC addresses are not URLs; write "${hostAndPort}" or "tcp:${hostAndPort}"${credentials}`;
}
