const MEDIA_TYPE =
  /^application\/(?:(grpc|grpc-web|grpc-web-text|connect(?=\+))(?:\+([a-z0-9._-]{1,32}))?|(json|proto))\s*(?:;|$)/;

export interface MediaType {
  /** `unary` is Connect's form for a call without streams. */
  readonly protocol: 'grpc' | 'grpc-web' | 'grpc-web-text' | 'connect' | 'unary';
  readonly format: string;
}

/** Nothing if no protocol uses this `content-type`. */
export function readMediaType(contentType = ''): MediaType | undefined {
  const match = MEDIA_TYPE.exec(contentType.toLowerCase());
  if (match === null) return undefined;
  return { protocol: (match[1] ?? 'unary') as MediaType['protocol'], format: match[2] ?? match[3] ?? 'proto' };
}

/** A method's path in a request's target, which must lie under `prefix`. */
export function pathUnder(prefix: string, target: string): string | undefined {
  if (!target.startsWith(prefix) || target[prefix.length] !== '/') return undefined;
  const mark = target.indexOf('?');
  return target.slice(prefix.length, mark < 0 ? undefined : mark);
}

/** A client that takes the server for a proxy sends a whole URL, whose host then counts: RFC 9112, section 3.2.2. */
export function readTarget(target: string): { readonly host?: string | undefined; readonly path: string } {
  const match = target[0] === '/' ? null : /^https?:\/\/([^/?#@]+)(\/.*)$/i.exec(target);
  return { host: match?.[1], path: match?.[2] ?? target };
}
