// Faults that need a host and a relay to show.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { conformanceCases, relaySocket } from '@switchyard/conformance';
import { createMessageTransport } from '@switchyard/core';
import { expect, onTestFinished, test } from 'vitest';

const portOf = (address) => Number(address.split(':').at(-1));

const linkOver = (socket, close = () => socket.destroy()) => ({
  send: (frame) => socket.write(frame),
  receive: (onFrame, onClose) =>
    socket
      .on('data', onFrame)
      .on('error', onClose)
      .on('close', () => onClose()),
  close,
});

/** It uses 127.0.0.1 whatever host it is given, so that even its broken forms stay there. */
const sound = {
  type: 'raw',
  isLocal: (endpoint) => endpoint.startsWith('127.'),
  dial: (endpoint) => linkOver(connect(portOf(endpoint), '127.0.0.1').unref()),
  async listen(endpoint, accept) {
    const server = createServer((socket) => accept(linkOver(socket)));
    await once(server.listen(portOf(endpoint), '127.0.0.1'), 'listening');
    return { endpoint: `127.0.0.1:${server.address().port}`, close: () => server.close() };
  },
};

function run(name, faults, timeoutMs?) {
  const subject = {
    provider: createMessageTransport({ ...sound, ...faults }),
    address: () => 'raw:127.0.0.1:0',
    relay: (address) => relaySocket({ host: '127.0.0.1', port: portOf(address) }, (port) => `raw:127.0.0.1:${port}`),
  };
  return conformanceCases(subject, { timeoutMs })
    .find((found) => found.name === name)
    .run();
}

test.each(['credentials-local', 'release-stalled', 'fault-cut'])('a sound transport passes %s', async (name) => {
  await expect(run(name, {})).resolves.toBeUndefined();
});

test('one that lets local() leave the machine is caught', async () => {
  await expect(run('credentials-local', { isLocal: true })).rejects.toThrow(/dialling raw:0\.0\.0\.0.*"credentials"/);
});

test('one that leaves a socket and a timer until its silent peer hangs up is caught', async () => {
  const dial = (endpoint) => {
    const socket = connect(portOf(endpoint), '127.0.0.1').unref();
    const timer = setInterval(() => {}, 60_000).unref();
    onTestFinished(() => void socket.destroy());
    return linkOver(
      socket.on('close', () => clearInterval(timer)),
      () => socket.end(),
    );
  };
  await expect(run('release-stalled', { dial }, 500)).rejects.toThrow(
    /during the handshake.*"release".*TCPWRAP.*Timeout/s,
  );
});

test('a server that cannot see a lost link passes, as keepalive would end its connection', async () => {
  const deaf = (link) => ({ ...link, receive: (onFrame) => link.receive(onFrame, () => {}) });
  const listen = (endpoint, accept) => sound.listen(endpoint, (link) => accept(deaf(link)));
  await expect(run('outage-cut', { listen })).resolves.toBeUndefined();
});
