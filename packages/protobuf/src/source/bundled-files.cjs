// Apart from protobufjs.cjs, since most schemas need none of these.

exports.loadBundledFiles = () => ({
  'api.proto': require('protobufjs/google/protobuf/api.json'),
  'compiler/plugin.proto': require('protobufjs/google/protobuf/compiler/plugin.json'),
  'descriptor.proto': require('protobufjs/google/protobuf/descriptor.json'),
  'source_context.proto': require('protobufjs/google/protobuf/source_context.json'),
  'type.proto': require('protobufjs/google/protobuf/type.json'),
});
