const assert = require('node:assert/strict');
const { once } = require('node:events');
const { Etcd3, EtcdLeaseInvalidError, EtcdLockFailedError } = require('etcd3');
const { run } = require('./common.js');

run(async () => {
  const etcd = new Etcd3({ hosts: process.argv[2] });
  const watcher = await etcd.watch().key('colour').create();
  const [[change]] = await Promise.all([once(watcher, 'put'), etcd.put('colour').value('green').exec()]);
  assert.equal(String(change.value), 'green');
  await watcher.cancel();

  const lease = etcd.lease(30);
  await lease.put('leased').value('here');
  assert.equal((await lease.keepaliveOnce()).TTL, '30');
  await lease.revoke();
  assert.equal(await etcd.get('leased').string(), null);
  await assert.rejects(etcd.put('orphan').value('x').lease('12345').exec(), EtcdLeaseInvalidError);
  await etcd.lock('door').do(() => assert.rejects(etcd.lock('door').acquire(), EtcdLockFailedError));
  etcd.close();
});
