// `require` is the one way to load code on first use that is synchronous and that bundlers follow.

exports.loadProtobufjs = () => require('protobufjs');

exports.loadBundledFiles = () => ({
  'api.proto': require('protobufjs/google/protobuf/api.json'),
  'compiler/plugin.proto': require('protobufjs/google/protobuf/compiler/plugin.json'),
  'descriptor.proto': require('protobufjs/google/protobuf/descriptor.json'),
  'source_context.proto': require('protobufjs/google/protobuf/source_context.json'),
  'type.proto': require('protobufjs/google/protobuf/type.json'),
});
