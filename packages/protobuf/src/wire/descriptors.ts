import { decodeBase64 } from '@switchyard/core/wire';

/** A .proto file, as generated code holds it. */
export interface FileDescription {
  /** The `FileDescriptorProto`, in base64. */
  readonly descriptor: string;
  readonly imports: readonly Describe[];
}

/** What each generated module exports as `$file`. In a bundle for browsers, it gives nothing. */
export type Describe = () => FileDescription | undefined;

/** The descriptors of a file and of all that it imports, each after those that it depends on. */
export function descriptorsOf(describe: Describe, seen = new Set<Describe>()): Uint8Array[] {
  const file = seen.has(describe) ? undefined : describe();
  seen.add(describe);
  return file ? [...file.imports.flatMap((each) => descriptorsOf(each, seen)), decodeBase64(file.descriptor)] : [];
}
