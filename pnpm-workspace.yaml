packages:
  - packages/*
  - transports/*
  - registry
  - conformance

# Each of these ships its binary in a platform package and works without its install script.
ignoredBuiltDependencies:
  - "@bufbuild/buf"
  - bun
  - esbuild
  - koffi
  - protobufjs
