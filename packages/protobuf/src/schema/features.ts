import { errorIn } from '../source/errors.js';
import type { SourceFile } from '../source/graph.js';
import type { Node } from './nodes.js';

/** The features that decide what is sent, and the values of each. Editions start from the first. */
const VALUES = {
  field_presence: ['EXPLICIT', 'IMPLICIT', 'LEGACY_REQUIRED'],
  enum_type: ['OPEN', 'CLOSED'],
  repeated_field_encoding: ['PACKED', 'EXPANDED'],
  utf8_validation: ['VERIFY', 'NONE'],
  message_encoding: ['LENGTH_PREFIXED', 'DELIMITED'],
} as const;

export type Features = { readonly [Name in keyof typeof VALUES]: (typeof VALUES)[Name][number] };

const EDITIONS = Object.fromEntries(Object.entries(VALUES).map(([name, [first]]) => [name, first])) as Features;
const PROTO2: Features = {
  ...EDITIONS,
  enum_type: 'CLOSED',
  repeated_field_encoding: 'EXPANDED',
  utf8_validation: 'NONE',
};
const PROTO3: Features = { ...EDITIONS, field_presence: 'IMPLICIT' };

export function featuresOfFile(file: SourceFile): Features {
  return withFeatures(
    file.syntax === 'proto2' ? PROTO2 : file.syntax === 'proto3' ? PROTO3 : EDITIONS,
    file.node,
    file,
  );
}

/** The features that hold within a declaration. */
export function withFeatures(inherited: Features, node: Node, file: SourceFile): Features {
  if (node.options?.features === undefined) return inherited;
  const features: Record<string, unknown> = { ...inherited };
  // Parsed text gives a list where `features.(pb.go)` is set in several statements.
  const own = Object.assign({}, ...[node.options.features].flat());
  for (const [name, values] of Object.entries<readonly string[]>(VALUES)) {
    const value = own[name];
    if (value === undefined) continue;
    features[name] = typeof value === 'number' ? nameOfNumber(name, value) : value;
    if (values.includes(features[name] as string)) continue;
    const line = node.written?.find(
      ({ values: [parts] }) => Array.isArray(parts) && parts.some((part) => part.name === name),
    )?.line;
    throw errorIn(file.label, line, `features.${name} must be set once, to one of ${values.join(', ')}`);
  }
  return features as Features;
}

/** Within braces, an enum's value may be written as its number. */
function nameOfNumber(feature: string, number: number): string | undefined {
  return VALUES[feature as keyof Features][number - (feature === 'utf8_validation' ? 2 : 1)];
}
