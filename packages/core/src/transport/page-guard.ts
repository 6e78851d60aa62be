import { hostOf, isLoopback } from '../util/host-port.js';
import { printable } from '../util/text.js';

/** Which web pages may call a server. */
export interface WebOptions {
  /** Origins such as `https://app.example`, or `'*'` for all. Default: only the server's own. */
  readonly allowedOrigins?: readonly string[] | undefined;
}

/** What an HTTP request says of where it comes from. */
export interface PageRequest {
  readonly origin: string | undefined;
  readonly host: string | undefined;
  /** Whether it arrived over TLS. */
  readonly isSecure: boolean;
  /** Whether only this machine may call, as under `local()`. */
  readonly isLocal: boolean;
}

const MAX_SHOWN = 200;
const ORIGIN = /^[a-z][a-z0-9+.-]*:\/\/[^/\\?#@*\s]+\/?$/i;

/**
 * Keeps strangers' pages out. A browser lets any page open a WebSocket or send a simple POST, and a page whose name
 * has been rebound to this machine counts as the same origin. So both `Origin` and `Host` are checked.
 */
export class PageGuard {
  readonly #allowed: ReadonlySet<string>;

  /** Throws a TypeError that names `subject`. */
  constructor({ allowedOrigins = [] }: WebOptions, subject: string) {
    const invalid = (problem: string): Error => new TypeError(`Invalid ${subject}: allowedOrigins ${problem}`);
    if (!Array.isArray(allowedOrigins)) throw invalid('must be an array, as in ["https://app.example"]');
    const read = (text: unknown): string => {
      const origin = text === '*' ? text : normalOrigin(text);
      if (origin !== undefined) return origin;
      throw invalid(`has ${JSON.stringify(text)}; write a scheme, a host and any port, as in "https://app.example"`);
    };
    this.#allowed = new Set(allowedOrigins.map(read));
  }

  /** Whether `allowedOrigins` lists it. */
  lists(origin: string): boolean {
    return this.#allowed.has('*') || this.#allowed.has(normalOrigin(origin) ?? '');
  }

  /**
   * A host's credentials are unknown. But a page that reaches its loopback address without TLS, and by another name,
   * may have had that name rebound. This is `isLocal` for such a request.
   */
  mayBeRebound(origin: string | undefined, isSecure: boolean, localAddress = ''): boolean {
    return origin !== undefined && !isSecure && isLoopback(localAddress) && !this.lists(origin);
  }

  /** Why the request must run no handler, if that is so. It quotes the request, so it is for the server's own eyes. */
  refusal({ origin, host = '', isSecure, isLocal }: PageRequest): string | undefined {
    if (isLocal && !isLoopback(hostOf(host))) {
      return `the Host ${shown(host)} is not this machine's own, which local() credentials refuse`;
    }
    if (origin === undefined || this.lists(origin)) return undefined;
    // A plain link may lie behind a proxy that ends TLS, but a page without TLS is never a secure server's own.
    const own = (isSecure ? ['https'] : ['https', 'http']).map((scheme) => normalOrigin(`${scheme}://${host}`));
    if (own.includes(normalOrigin(origin) ?? '')) return undefined;
    return `a page of the origin ${shown(origin)} may not call this server; list it in allowedOrigins`;
  }
}

/** Not `URL.origin`, which is "null" for the schemes of apps and extensions. */
function normalOrigin(text: unknown): string | undefined {
  if (typeof text !== 'string' || !ORIGIN.test(text) || !URL.canParse(text)) return undefined;
  const { protocol, host } = new URL(text);
  return `${protocol}//${host}`;
}

function shown(text: string): string {
  return printable(JSON.stringify(text.slice(0, MAX_SHOWN)));
}
