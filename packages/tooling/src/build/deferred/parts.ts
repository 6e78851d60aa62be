/** Code that is loaded, at once and without a promise, when one of its functions is first called. */
export interface Part {
  readonly name: string;
  /**
   * The file that requires it. Each costs every program a little time to import, and a bundler keeps all the parts of
   * one or none.
   */
  readonly loader: 'runtime' | 'schemas';
  /**
   * The ways in. Other code may take only functions and classes from them, and may only call or construct those: what it
   * gets is a stand-in, which is of no use with `instanceof`, `extends` or a static member.
   */
  readonly modules: readonly string[];
  /** The files that are built into it. All else that it imports is handed to it, so that there is one copy. */
  readonly files: RegExp;
}

const under = (folder: string, names: string): string[] => names.split(' ').map((name) => `${folder}/${name}.ts`);

export const PARTS: readonly Part[] = [
  {
    name: 'validator',
    loader: 'runtime',
    modules: ['zod/mini', 'zod/v4/locales/en.js'],
    files: /node_modules\/zod\//,
  },
  {
    name: 'tls',
    loader: 'runtime',
    modules: under('packages/core/src/node', 'tls net/tls-client net/tls-server'),
    files: /^packages\/core\/src\/node\/(asn1|pem|pkcs12|tls|net\/tls-|net\/client-roots)/,
  },
  {
    name: 'messages',
    loader: 'runtime',
    modules: under('packages/core/src/transport/messages', 'client-connection link-acceptor'),
    files: /^packages\/core\/src\/transport\/messages\//,
  },
  {
    name: 'shm',
    loader: 'runtime',
    modules: under('transports/shm/src', 'connection handshake/dial listener system/libc'),
    files: /^transports\/shm\//,
  },
  {
    name: 'policies',
    loader: 'runtime',
    modules: under('packages/client/src', 'balancing/balancers config/service-config'),
    files: /^packages\/client\/src\/(balancing\/(?!pick-first|policy|graceful)|config\/s|util\/proto-schemas)/,
  },
  {
    name: 'server',
    loader: 'runtime',
    // With HTTP/2's server side, so that a server which listens need read no file to take its first connection.
    modules: [
      'packages/server/src/server.ts',
      ...under('transports/http2/src', 'engine/server-connection mount/handler'),
    ],
    files: /^packages\/server\/|^transports\/http2\/src\/(mount\/|engine\/(server-|exchange|http1|response-fields))/,
  },
  {
    name: 'inproc',
    loader: 'runtime',
    modules: ['transports/inproc/src/connection.ts'],
    files: /^transports\/inproc\//,
  },
  {
    name: 'fetch',
    loader: 'runtime',
    modules: ['transports/web/src/client/connection.ts'],
    files: /^transports\/web\/src\/client\//,
  },
  {
    name: 'parser',
    loader: 'schemas',
    modules: under('packages/protobuf/src', 'load adapters/grpc-js adapters/repair adapters/ts-proto'),
    files: /^packages\/protobuf\/src\/(?!wire|.*\.cjs$)/,
  },
  {
    name: 'protobufjs',
    loader: 'schemas',
    modules: ['packages/protobuf/src/source/protobufjs.cjs'],
    files: /source\/protobufjs\.cjs|node_modules\/(protobufjs|long)\//,
  },
  {
    name: 'wellKnownFiles',
    loader: 'schemas',
    modules: ['packages/protobuf/src/source/bundled-files.cjs'],
    files: /source\/bundled-files\.cjs|node_modules\/protobufjs\//,
  },
];

/** Node's own modules that are reached through stand-ins too. */
export const DEFERRED_BUILT_INS = ['node:dns/promises', 'node:fs/promises', 'node:os', 'node:querystring'];
