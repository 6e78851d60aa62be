const assert = require('node:assert/strict');
const { once } = require('node:events');
const { readFileSync } = require('node:fs');
const { PubSub } = require('@google-cloud/pubsub');
const { ServerCredentials } = require('@grpc/grpc-js');
const { fromJSON } = require('@grpc/proto-loader');
const { googleOptions, run, serve } = require('./common.js');

run(async () => {
  const services = fromJSON(require('@google-cloud/pubsub/build/protos/protos.json'));
  const published = [];
  const tokens = [];
  let onAcknowledged;
  const publisher = {
    publish({ request, metadata }, done) {
      // The first attempt is turned away, for the library to retry.
      if (tokens.push(metadata.get('authorization')[0]) === 1) return done({ code: 14, details: 'busy' });
      done(null, { messageIds: [String(published.push(...request.messages))] });
    },
  };
  const subscriber = {
    streamingPull(call) {
      const message = { ...published[0], messageId: '1', publishTime: {} };
      call
        .once('data', () => call.write({ receivedMessages: [{ ackId: 'first', message }] }))
        .on('end', () => call.end());
    },
    modifyAckDeadline: (_call, done) => done(null, {}),
    acknowledge: ({ request }, done) => done(null, { seen: onAcknowledged(request.ackIds) }),
  };
  const identity = { cert_chain: readFileSync('server.pem'), private_key: readFileSync('server.key') };
  const mock = await serve(
    (server) => {
      server.addService(services['google.pubsub.v1.Publisher'], publisher);
      server.addService(services['google.pubsub.v1.Subscriber'], subscriber);
    },
    ServerCredentials.createSsl(null, [identity]),
  );

  const pubsub = new PubSub({ ...googleOptions(), apiEndpoint: mock.address, emulatorMode: false });
  assert.equal(await pubsub.topic('orders').publishMessage({ data: Buffer.alloc(1 << 20) }), '1');
  assert.deepEqual(tokens, ['Bearer invented', 'Bearer invented']);
  const subscription = pubsub.subscription('billing', { streamingOptions: { maxStreams: 1 } });
  const arrival = new Promise((resolve) => subscription.on('message', resolve));
  const message = await Promise.race([arrival, once(subscription, 'close')]);
  assert.equal(message.length, 1 << 20);
  const acknowledged = new Promise((resolve) => {
    onAcknowledged = resolve;
  });
  message.ack();
  assert.deepEqual(await acknowledged, ['first']);
  await subscription.close();
  await pubsub.close();
  mock.stop();
});
