import { type Credentials, createMessageTransport, type TransportProvider, type WebOptions } from '@switchyard/core';
import { checkOptionNames, isLoopback, PageGuard, PLAIN_TLS } from '@switchyard/core/internal';
import { parseEndpoint, type Scheme } from './address.js';
import { dial, listen } from './platform.js';

/** Serves and dials `ws://host:port/path`. A browser can only dial. */
export function wsTransport(options: WebOptions = {}): TransportProvider {
  return createProvider('ws', options);
}

/** Serves and dials `wss://host:port/path`. A listener needs `tls()`, and a channel has it by default. */
export function wssTransport(options: WebOptions = {}): TransportProvider {
  return { ...createProvider('wss', options), defaultCredentials: () => PLAIN_TLS };
}

function createProvider(scheme: Scheme, options: WebOptions): TransportProvider {
  checkOptionNames(options, ['allowedOrigins'], 'WebSocket options');
  const guard = new PageGuard(options, 'WebSocket options');
  const parse = (endpoint: string) => parseEndpoint(scheme, endpoint);
  const checkPlain = (credentials: Credentials): void => {
    if (scheme === 'ws' && credentials.kind === 'tls') throw new Error('ws: has no TLS; write wss:// to use tls()');
  };
  return createMessageTransport({
    type: scheme,
    tls: true,
    securityLevel: scheme === 'wss' ? 'privacy' : 'none',
    validate: parse,
    authorityOf: (endpoint) => parse(endpoint).url.host,
    isLocal: (endpoint) => isLoopback(parse(endpoint).host),
    dial(endpoint, context) {
      const { credentials } = context;
      checkPlain(credentials);
      const needsTls = scheme === 'wss' && credentials.kind !== 'tls';
      return dial(parse(endpoint), needsTls ? { ...context, credentials: PLAIN_TLS } : context);
    },
    async listen(endpoint, accept, context) {
      checkPlain(context.credentials);
      if (scheme === 'wss' && context.credentials.kind !== 'tls') {
        throw new Error('a wss: listener needs the credentials tls({ cert, key })');
      }
      const bound = await listen(parse(endpoint), accept, { ...context, guard });
      return { ...bound, endpoint: endpoint.replace(/^\/\/[^/?]*/, `//${bound.endpoint}`) };
    },
  });
}
