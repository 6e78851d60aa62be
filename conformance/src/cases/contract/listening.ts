import { Code, insecure, local, tls } from '@switchyard/core';
import { messageOf } from '@switchyard/core/internal';
import { selfSigned } from '../../harness/certificate.js';
import { check, hasCode, matches, same, thrownBy } from '../../harness/expect.js';
import { connect, endpointOf, failsToConnect, finish, GONE, join, listen, vacantAddress } from '../../harness/link.js';
import type { Case } from '../../harness/trial.js';

/** It is no loopback address, and yet a transport that wrongly dials it reaches only this machine. */
function withWildcardHost(address: string): string {
  return address.replace(/(?<=[:/@])(?:127\.0\.0\.1|localhost|\[::1\])(?![\w.-])/, '0.0.0.0');
}

export const listeningCases: Case[] = [
  {
    name: 'provider-declaration',
    rule: 'provider',
    title: 'The type is in lower case, bytes are supported, and references imply objects',
    async run({ provider: { type, capabilities } }) {
      matches(type, /^[a-z][a-z0-9+.-]*$/, 'the type');
      same(capabilities.bytes, true, 'capabilities.bytes');
      check(capabilities.objects || !capabilities.references, '`objects` beside `references`', 'it is not declared');
    },
  },
  {
    name: 'provider-validate',
    rule: 'provider',
    title: 'A listener’s address has the provider’s type and is valid, and a malformed one is explained',
    async run(t) {
      const { provider } = t;
      const { address } = (await listen(t)).listener;
      same(address, `${provider.type}:${endpointOf(address)}`, 'the listener’s address');
      provider.validate(endpointOf(address));
      const malformed = endpointOf(t.subject.malformedAddress ?? '');
      const error = thrownBy(() => provider.validate(malformed), `validate(${JSON.stringify(malformed)})`);
      matches(messageOf(error), /\S/, 'the explanation');
    },
  },
  {
    name: 'listen-nobody',
    rule: 'lifecycle',
    needs: ['connections'],
    title: 'With nobody listening, a connection shuts down with UNAVAILABLE and terminates, and is never ready',
    async run(t) {
      const status = await failsToConnect(t, await vacantAddress(t));
      if (status) hasCode(status, Code.UNAVAILABLE, 'the connection');
    },
  },
  {
    name: 'listen-taken',
    rule: 'listener',
    title: 'A second listener on an address fails, and the first goes on serving',
    async run(t) {
      const host = await listen(t);
      await t.rejection('a second listen on the address', listen(t, { address: host.listener.address }));
      await (await join(t, host)).barrier();
    },
  },
  {
    name: 'listen-reuse',
    rule: 'listener',
    needs: ['connections'],
    title: 'A closed listener’s address can be taken while its calls go on, and closing it again harms nothing',
    async run(t) {
      const old = await connect(t);
      const { listener } = old.host;
      const call = await old.call();
      await t.wait('the listener to close while it has a connection', listener.close());
      const successor = await listen(t, { address: listener.address });
      await t.wait('the listener to close again', listener.close());
      await finish(call);
      await old.barrier();
      old.client.connection.close(GONE);
      await old.server.terminates();
      await (await join(t, successor)).barrier();
      same(old.host.accepted.length, 1, 'the number of connections that the closed listener accepted');
    },
  },
  {
    name: 'listen-many-clients',
    rule: 'listener',
    needs: ['connections'],
    title: 'Each client gets a connection of its own, and the end of one leaves the other working',
    async run(t) {
      const first = await connect(t);
      const second = await join(t, first.host);
      const call = await second.call();
      first.client.connection.close(GONE);
      await first.server.terminates();
      await finish(call);
      same(first.server.calls.length, 0, 'the number of calls on the other connection');
    },
  },
  {
    name: 'credentials-local',
    rule: 'credentials',
    title: 'local() refuses to dial or listen on a host that is not loopback, or on what isLocal denies',
    async run(t) {
      const { provider, subject } = t;
      const nonLocal = (address: string): string | undefined => {
        if (provider.isLocal?.(endpointOf(address)) === false) return address;
        const respelt = subject.nonLocal?.(address) ?? withWildcardHost(address);
        return respelt === address ? undefined : respelt;
      };
      const dialled = nonLocal((await listen(t)).listener.address);
      const address = nonLocal(await subject.address());
      // The address names no host, and so cannot leave the machine.
      if (dialled === undefined || address === undefined) return;
      for (const isDial of t.each({ [`dialling ${dialled}`]: true, [`listening on ${address}`]: false })) {
        if (isDial) await failsToConnect(t, dialled, local());
        else await t.rejection('listen', listen(t, { address, credentials: local() }));
      }
    },
  },
  {
    name: 'credentials-insecure',
    rule: 'credentials',
    needs: ['plaintext'],
    title: 'insecure() works on both sides',
    async run(t) {
      const host = await listen(t, { credentials: insecure() });
      await (await join(t, host, host.listener.address, insecure())).barrier();
    },
  },
  {
    name: 'credentials-tls-client',
    rule: 'credentials',
    needs: ['plaintext'],
    title: 'A client with tls() never becomes ready against a listener without it',
    async run(t) {
      const { listener } = await listen(t);
      await failsToConnect(t, listener.address, tls());
    },
  },
  {
    name: 'credentials-tls-listener',
    rule: 'credentials',
    title: 'A listener refuses tls(), or else serves only TLS clients that trust it, and proves its certificate',
    async run(t) {
      const identity = selfSigned();
      const host = await listen(t, { credentials: tls(identity) }).catch(() => undefined);
      if (host === undefined) {
        // It must be the credentials that were refused.
        await listen(t);
        return;
      }
      const { address } = host.listener;
      await failsToConnect(t, address);
      const link = await join(t, host, address, tls({ ca: identity.cert }));
      await link.barrier();
      const { securityLevel, certificate } = link.client.connection.peer;
      same([securityLevel, link.server.connection.peer.securityLevel], ['privacy', 'privacy'], 'the security levels');
      same(certificate?.toString(), identity.cert, 'the certificate that the client was shown');
      await failsToConnect(t, address, tls({ ca: selfSigned().cert }));
    },
  },
];
