// `require` is the one way to load code on first use that is synchronous and that bundlers follow.

exports.loadProtobufjs = () => require('protobufjs');
