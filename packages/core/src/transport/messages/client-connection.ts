import type { ClientConnectionEvents } from '../../contract/connection.js';
import { guarded } from '../../util/guarded.js';
import { messageOf, printable } from '../../util/text.js';
import { Code } from '../../values/status.js';
import { type ConnectionSettings, MessageConnection } from './connection.js';
import { checkLink, type MessageLink } from './message-link.js';
import { VERSION, Violation } from './protocol.js';

/** Dials a link, and greets the server over it. */
export class MessageClientConnection extends MessageConnection {
  #dialling: AbortController | undefined = new AbortController();
  #linkPeer: MessageLink['peer'];

  constructor(
    settings: ConnectionSettings,
    events: ClientConnectionEvents,
    dial: (signal: AbortSignal) => MessageLink | Promise<MessageLink>,
  ) {
    super(settings, events);
    const { signal } = this.#dialling as AbortController;
    new Promise<MessageLink>((resolve) => resolve(dial(signal)))
      .then((link) => this.#onDialled(link))
      .catch((cause: unknown) => {
        this.#dialling = undefined;
        const message = `could not reach ${settings.peer.address}: ${printable(messageOf(cause))}`;
        this.fail({ code: Code.UNAVAILABLE, message, cause });
      });
  }

  onHello(version: number): void {
    if (version !== VERSION) throw new Violation(`version ${version} of the protocol, and this client has ${VERSION}`);
    this.ready({ ...this.peer, ...this.#linkPeer });
  }

  protected override destroy(flush: boolean): void {
    super.destroy(flush);
    this.#dialling?.abort();
    this.#dialling = undefined;
  }

  #onDialled(link: MessageLink): void {
    this.#dialling = undefined;
    checkLink(link, 'dial must return');
    if (!this.isOpen) {
      guarded('the close() of a link', () => link.close(), undefined);
      return;
    }
    this.#linkPeer = link.peer;
    this.greet();
    this.attach(link);
  }
}
