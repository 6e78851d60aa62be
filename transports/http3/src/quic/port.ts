import { randomBytes } from 'node:crypto';
import type { RemoteInfo, Socket } from 'node:dgram';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { formatHostPort, type HostPort, type TlsTerms } from '@switchyard/core/toolkit';
import { CONNECTION_ID_BYTES, MIN_DATAGRAM_BYTES } from './config.js';
import { CONNECTION_REFUSED } from './endings.js';
import { loadQuiche, type QuicheConfig } from './library.js';
import type { LinkOptions, QuicLink } from './link.js';
import { localEndOf, openSocket, sendDatagram } from './socket.js';
import { resetToken, writeReset } from './stateless-reset.js';

/** The listener that takes a port's new connections. */
export interface Door {
  /** For the next connection. Gives nothing if none can be made. */
  currentTls(): { readonly config: QuicheConfig; readonly terms: TlsTerms } | undefined;
  createLink(options: Omit<LinkOptions, 'idleTimeoutMs'>): QuicLink;
}

/** RFC 9000, sections 7.2 and 17.2. */
const MIN_FIRST_ID_BYTES = 8;
const QUIC_VERSION = 1;
const LONG_HEADER = 0x80;
const PACKET_TYPE = 0x30;
const LONG_ID_START = 6;

/** The ports whose listener has closed while connections still use the socket. A new listener takes them over. */
const vacated = new Map<string, Port>();

/** A server's UDP socket, which its listener shares with the connections that it accepted. */
export class Port {
  readonly #socket: Socket;
  readonly #local: HostPort;
  /** By each connection ID that a client may use, as Latin-1. */
  readonly #links = new Map<string, QuicLink>();
  #door: Door;
  #isListening = true;

  private constructor(socket: Socket, door: Door) {
    this.#socket = socket;
    this.#local = localEndOf(socket);
    this.#door = door;
    socket.on('message', (datagram, from) => this.#receive(datagram, from));
    // An error here is about one datagram, which counts as lost.
    socket.on('error', () => {});
  }

  static async open({ host, port }: HostPort, door: Door): Promise<Port> {
    const known = vacated.get(formatHostPort(host, port));
    if (known !== undefined) {
      vacated.delete(known.#name);
      known.#door = door;
      known.#isListening = true;
      return known;
    }
    const socket = openSocket(host);
    const listening = once(socket, 'listening');
    // A cluster's workers must not share the socket, since a connection's datagrams have to reach one of them.
    socket.bind({ address: host, port, exclusive: true });
    await listening.catch((error) => {
      socket.close();
      throw error;
    });
    return new Port(socket, door);
  }

  address(): AddressInfo {
    return this.#socket.address();
  }

  /** Stops accepting. The socket closes with its last connection. */
  close(): void {
    this.#isListening = false;
    vacated.set(this.#name, this);
    this.#closeIfUnused();
  }

  get #name(): string {
    return formatHostPort(this.#local.host, this.#local.port);
  }

  #closeIfUnused(): void {
    if (this.#isListening || this.#links.size > 0) return;
    vacated.delete(this.#name);
    this.#socket.close();
  }

  #receive(datagram: Buffer, from: RemoteInfo): void {
    // Nothing can be sent to port 0.
    if (from.port === 0) return;
    const isLong = ((datagram[0] ?? 0) & LONG_HEADER) !== 0;
    const idStart = isLong ? LONG_ID_START : 1;
    const idEnd = idStart + (isLong ? (datagram[LONG_ID_START - 1] ?? 0) : CONNECTION_ID_BYTES);
    const id = datagram.toString('latin1', idStart, idEnd);
    const link = this.#links.get(id);
    if (link !== undefined) {
      // A client that has moved is not followed.
      if (link.remote.port === from.port && link.remote.host === from.address) link.receive(datagram);
    } else if (!isLong) {
      this.#disown(datagram, { host: from.address, port: from.port });
    } else if (datagram.length >= MIN_DATAGRAM_BYTES) {
      try {
        this.#greet(datagram, id, { host: from.address, port: from.port });
      } catch {
        // It only looked like the start of a connection.
      }
    }
  }

  /** Tells the client of a connection that is not known here, as after a crash, which would otherwise wait in silence. */
  #disown(datagram: Buffer, remote: HostPort): void {
    const tls = this.#door.currentTls();
    if (tls === undefined) return;
    const token = resetToken(tls.terms, this.#name, datagram.subarray(1, 1 + CONNECTION_ID_BYTES));
    sendDatagram(this.#socket, remote, (out) => writeReset(token, datagram.length, out));
  }

  #greet(datagram: Buffer, firstId: string, remote: HostPort): void {
    const version = datagram.readUInt32BE(1);
    if (version === QUIC_VERSION) {
      const isInitial = ((datagram[0] as number) & PACKET_TYPE) === 0;
      if (isInitial && firstId.length >= MIN_FIRST_ID_BYTES) this.#accept(datagram, firstId, remote);
    } else if (version !== 0) {
      const start = LONG_ID_START + firstId.length + 1;
      const peerId = datagram.subarray(start, start + (datagram[start - 1] as number));
      const id = Buffer.from(firstId, 'latin1');
      sendDatagram(this.#socket, remote, (out) => loadQuiche().negotiateVersion(peerId, id, out));
    }
  }

  #accept(datagram: Buffer, firstId: string, remote: HostPort): void {
    const tls = this.#door.currentTls();
    if (tls === undefined) return;
    const [socket, local] = [this.#socket, this.#local];
    const id = randomBytes(CONNECTION_ID_BYTES);
    tls.config.setStatelessResetToken(BigInt(`0x${resetToken(tls.terms, this.#name, id).toString('hex')}`));
    const quiche = loadQuiche().Connection.accept(id, null, local, remote, tls.config);
    if (!this.#isListening) {
      const flush = (): void => {
        while (sendDatagram(socket, remote, (out) => quiche.send(out)?.[0] ?? 0));
      };
      quiche.recv(datagram, { from: remote, to: local });
      // quiche sends the refusal under keys that the client has only once it has the server's first packets.
      flush();
      quiche.close(false, CONNECTION_REFUSED, Buffer.from('closed'));
      flush();
      return;
    }
    const ids = [firstId, id.toString('latin1')];
    const release = (): void => {
      for (const each of ids) this.#links.delete(each);
      this.#closeIfUnused();
    };
    const link = this.#door.createLink({ side: 'server', quiche, socket, local, remote, terms: tls.terms, release });
    for (const each of ids) this.#links.set(each, link);
    link.receive(datagram);
  }
}
