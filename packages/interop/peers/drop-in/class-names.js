const assert = require('node:assert/strict');
const grpc = require('@grpc/grpc-js');
const { run } = require('./common.js');

run(async () => {
  const classes = Object.keys(grpc).filter((name) => /^[A-Z]/.test(name));
  assert.deepEqual(
    classes.map((name) => grpc[name].name),
    classes,
  );
});
