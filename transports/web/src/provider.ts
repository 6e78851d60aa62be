import type { TransportProvider, WebOptions } from '@switchyard/core';
import { checkOptionNames, PageGuard } from '@switchyard/core/internal';
import type { Http2Options } from '@switchyard/transport-http2';
import { isRelative, parseEndpoint } from './address.js';
import { checkCredentials, fetchTransport } from './client/provider.js';

/** The options of `webTransport`. All are for its listeners. */
export interface WebTransportOptions extends WebOptions {
  /** For HTTP/2. Its `compressors` serve HTTP/1.1 too. */
  readonly http2?: Http2Options | undefined;
}

/** Dials `web:` addresses with gRPC-Web, and listens for gRPC, gRPC-Web, Connect and WebSockets on one port. */
export function webTransport(options: WebTransportOptions = {}): TransportProvider {
  checkOptionNames(options, ['allowedOrigins', 'http2'], 'web options');
  const guard = new PageGuard(options, 'web options');
  return {
    ...fetchTransport(),
    async listen(listenOptions, accept) {
      const { endpoint, credentials } = listenOptions;
      if (isRelative(endpoint)) throw new Error('a listener needs a whole address, such as web:http://127.0.0.1:8080');
      const address = parseEndpoint(endpoint);
      checkCredentials(address, credentials);
      if (address.isSecure && credentials.kind !== 'tls') {
        throw new Error('a web:https: listener needs the credentials tls({ cert, key })');
      }
      return (await import('./node/listen.js')).listen(address, listenOptions, accept, guard, options.http2);
    },
  };
}
