// A `FileDescriptorProto` and its parts as plain objects, under the names in descriptor.proto. They are what the
// linker reads, whether they were parsed from text or decoded from bytes.

import type { Entry } from '../source/option-syntax.js';
import type { Options } from './model.js';

/** Beside its options, what descriptors keep apart from a declaration, or not at all. */
export interface Node {
  /** The standard ones. */
  options?: Options | undefined;
  /** All the options of a declaration that was parsed. */
  written?: readonly Entry[] | undefined;
  comment?: string | undefined;
  line?: number | undefined;
  /** The lines of those type names that are not on `line`. */
  typeLines?: ReadonlyMap<string, number> | undefined;
}

export interface NamedNode extends Node {
  name: string;
}

export interface ScopeNode extends Node {
  enum_type?: EnumNode[];
  extension?: FieldNode[];
}

export interface FileNode extends ScopeNode {
  name?: string;
  package?: string | undefined;
  dependency?: string[];
  public_dependency?: number[];
  weak_dependency?: number[];
  option_dependency?: string[];
  message_type?: MessageNode[];
  service?: ServiceNode[];
  source_code_info?: { location?: { path?: number[]; leading_comments?: string; trailing_comments?: string }[] };
  syntax?: string | undefined;
  edition?: string | undefined;
}

/** A message's ranges leave out their `end`, and an enum's include it. */
export interface RangeNode extends Node {
  start: number;
  end: number;
}

export interface TypeNode extends NamedNode {
  reserved_range?: RangeNode[];
  reserved_name?: string[];
  visibility?: string | undefined;
}

export interface MessageNode extends TypeNode, ScopeNode {
  field?: FieldNode[];
  nested_type?: MessageNode[];
  extension_range?: RangeNode[];
  oneof_decl?: NamedNode[];
}

export interface FieldNode extends NamedNode {
  number: number;
  label: `LABEL_${'OPTIONAL' | 'REQUIRED' | 'REPEATED'}`;
  /** As in `TYPE_INT32`. In parsed text, the linker fills it in for a named type, and makes the names absolute. */
  type?: string | undefined;
  type_name?: string | undefined;
  extendee?: string | undefined;
  default_value?: string | Buffer | undefined;
  oneof_index?: number | undefined;
  json_name?: string | undefined;
  proto3_optional?: boolean | undefined;
}

export interface EnumNode extends TypeNode {
  value?: (NamedNode & { number: number })[];
}

export interface ServiceNode extends NamedNode {
  method?: MethodNode[];
}

export interface MethodNode extends NamedNode {
  input_type: string;
  output_type: string;
  client_streaming?: boolean | undefined;
  server_streaming?: boolean | undefined;
}
