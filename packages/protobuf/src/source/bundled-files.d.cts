/** The well-known files that protobufjs ships beside its code, by their paths within google/protobuf. */
export function loadBundledFiles(): Readonly<Record<string, import('protobufjs').INamespace>>;
