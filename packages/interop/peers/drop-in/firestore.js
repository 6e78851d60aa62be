const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { Firestore } = require('@google-cloud/firestore');
const { fromJSON } = require('@grpc/proto-loader');
const { googleOptions, run, serve } = require('./common.js');

run(async () => {
  const protos = join(dirname(require.resolve('@google-cloud/firestore')), '../protos/v1.json');
  const service = fromJSON(JSON.parse(readFileSync(protos, 'utf8')))['google.firestore.v1.Firestore'];
  const now = { seconds: 1 };
  let stored;
  const handlers = {
    commit({ request }, done) {
      const { update } = request.writes[0];
      if (update.name.endsWith('/locked')) return done({ code: 7, details: 'not yours' });
      stored = { ...update, createTime: now, updateTime: now };
      done(null, { writeResults: [{ updateTime: now }], commitTime: now });
    },
    batchGetDocuments: (call) => call.write({ found: stored, readTime: now }, () => call.end()),
    listen(call) {
      call
        .on('end', () => call.end())
        .once('data', ({ addTarget: { targetId } }) => {
          const targetIds = [targetId];
          call.write({ targetChange: { targetChangeType: 'ADD', targetIds } });
          call.write({ documentChange: { document: stored, targetIds } });
          call.write({ targetChange: { targetChangeType: 'CURRENT', targetIds } });
          call.write({ targetChange: { targetChangeType: 'NO_CHANGE', readTime: now } });
        });
    },
  };
  const mock = await serve((server) => server.addService(service, handlers));
  process.env.FIRESTORE_EMULATOR_HOST = mock.address;

  const firestore = new Firestore(googleOptions());
  const order = firestore.doc('orders/1');
  await order.set({ item: 'tea' });
  assert.deepEqual((await order.get()).data(), { item: 'tea' });
  await assert.rejects(firestore.doc('orders/locked').set({}), { code: 7, details: 'not yours' });
  let unsubscribe;
  const snapshot = await new Promise((resolve, reject) => {
    unsubscribe = order.onSnapshot(resolve, reject);
  });
  assert.equal(snapshot.get('item'), 'tea');
  unsubscribe();
  await firestore.terminate();
  mock.stop();
});
