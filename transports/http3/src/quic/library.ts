// The part of `@matrixai/quic` that is used: its binding of quiche, which does no I/O. A method throws where quiche
// gives an error, and returns null where quiche says that there is nothing to do.
import { type HostPort, messageOf, requireOfCaller } from '@switchyard/core/toolkit';

export interface Quiche {
  readonly Config: {
    withBoringSslCtx(
      verifyPeer: boolean,
      allowFailure: boolean,
      ca: Uint8Array | null,
      keys: Uint8Array[] | null,
      certs: Uint8Array[] | null,
      signatureAlgorithms: string,
    ): QuicheConfig;
  };
  readonly Connection: {
    connect(
      name: string | null,
      id: Uint8Array,
      local: HostPort,
      peer: HostPort,
      config: QuicheConfig,
    ): QuicheConnection;
    accept(id: Uint8Array, original: null, local: HostPort, peer: HostPort, config: QuicheConfig): QuicheConnection;
  };
  negotiateVersion(peerId: Uint8Array, id: Uint8Array, out: Uint8Array): number;
}

export interface QuicheConfig {
  verifyPeer(isChecked: boolean): void;
  setApplicationProtos(names: string[]): void;
  setMaxIdleTimeout(ms: number): void;
  setMaxSendUdpPayloadSize(bytes: number): void;
  setInitialMaxData(bytes: number): void;
  setInitialMaxStreamDataBidiLocal(bytes: number): void;
  setInitialMaxStreamDataBidiRemote(bytes: number): void;
  setInitialMaxStreamDataUni(bytes: number): void;
  setMaxStreamWindow(bytes: number): void;
  setInitialMaxStreamsBidi(count: number): void;
  setInitialMaxStreamsUni(count: number): void;
  setDisableActiveMigration(isDisabled: boolean): void;
  setStatelessResetToken(token: bigint): void;
}

export interface CloseReason {
  /** Whether the code is HTTP/3's, and not QUIC's own. */
  readonly isApp: boolean;
  readonly errorCode: number;
  readonly reason: Uint8Array;
}

export const Direction = { READ: 0, WRITE: 1 } as const;

export interface QuicheConnection {
  recv(datagram: Uint8Array, path: { from: HostPort; to: HostPort }): number;
  send(out: Uint8Array): [size: number] | null;
  sendAckEliciting(): void;
  timeout(): number | null;
  onTimeout(): void;
  close(isApp: boolean, code: number, reason: Uint8Array): void;

  readable(): Iterable<number>;
  streamRecv(id: number, out: Uint8Array): [size: number, isLast: boolean] | null;
  streamSend(id: number, bytes: Uint8Array, isLast: boolean): number | null;
  streamCapacity(id: number): number;
  streamFinished(id: number): boolean;
  streamPriority(id: number, urgency: number, isIncremental: boolean): void;
  streamShutdown(id: number, direction: 0 | 1, code: number): void;
  peerStreamsLeftBidi(): number;

  isEstablished(): boolean;
  isDraining(): boolean;
  isClosed(): boolean;
  isTimedOut(): boolean;
  peerError(): CloseReason | null;
  localError(): CloseReason | null;
  serverName(): string | null;
  peerCertChain(): Uint8Array[] | null;
  stats(): { readonly peerMaxIdleTimeout: number; readonly peerInitialMaxStreamsBidi: number };
}

const PACKAGE = '@matrixai/quic';
const PLATFORMS = ['linux-x64', 'win32-x64', 'darwin-x64', 'darwin-arm64'];

let quiche: Quiche | undefined;

/** Throws an error that says what to install. */
export function loadQuiche(): Quiche {
  if (quiche !== undefined) return quiche;
  const platform = `${process.platform}-${process.arch}`;
  if (!PLATFORMS.includes(platform)) {
    throw new Error(
      `h3: addresses need the package ${PACKAGE}, which has no binary for ${platform}; use a tcp: address`,
    );
  }
  try {
    // The package's own loader is an ES module that opens stdin, so its binary is required from beside it.
    const manifest = requireOfCaller().resolve(`${PACKAGE}/package.json`);
    const require = process.getBuiltinModule('node:module').createRequire(manifest);
    quiche = require(`${PACKAGE}-${platform}`) as Quiche;
    return quiche;
  } catch (cause) {
    const [reason] = messageOf(cause).split('\n');
    const problem = `h3: addresses need the optional package ${PACKAGE}, which could not be loaded (${reason})`;
    throw new Error(`${problem}; run "npm install ${PACKAGE}@2.0", or use a tcp: address`, { cause });
  }
}
