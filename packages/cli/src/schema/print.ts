// Writes descriptors as .proto text. Type names are given in full, so that each can be described in its turn.

import {
  type DescEnum,
  type DescExtension,
  type DescField,
  type DescMessage,
  type DescMethod,
  ScalarType,
} from '@bufbuild/protobuf';
import { FieldDescriptorProto_Label as Label } from '@bufbuild/protobuf/wkt';
import type { Declaration } from './schema.js';

export function printDeclaration(declaration: Declaration): string[] {
  switch (declaration.kind) {
    case 'service':
      return block(`service ${declaration.typeName}`, declaration.methods.map(printMethod));
    case 'message':
      return printMessage(declaration, declaration.typeName);
    case 'enum':
      return printEnum(declaration, declaration.typeName);
    case 'extension':
      return block(`extend ${declaration.extendee.typeName}`, [printField(declaration)]);
  }
}

export function printMethod({ name, input, output, proto, deprecated }: DescMethod): string {
  const side = (isStream: boolean, { typeName }: DescMessage): string => `(${isStream ? 'stream ' : ''}${typeName})`;
  const ending = deprecated ? ' { option deprecated = true; }' : ';';
  return `rpc ${name}${side(proto.clientStreaming, input)} returns ${side(proto.serverStreaming, output)}${ending}`;
}

function printMessage({ members, nestedMessages, nestedEnums }: DescMessage, name: string): string[] {
  return block(`message ${name}`, [
    ...members.flatMap((member) =>
      member.kind === 'oneof' ? block(`oneof ${member.name}`, member.fields.map(printField)) : printField(member),
    ),
    ...nestedMessages.flatMap((each) => printMessage(each, each.name)),
    ...nestedEnums.flatMap((each) => printEnum(each, each.name)),
  ]);
}

function printEnum({ values }: DescEnum, name: string): string[] {
  return block(
    `enum ${name}`,
    values.map((value) => `${value.name} = ${value.number}${value.deprecated ? ' [deprecated = true]' : ''};`),
  );
}

function printField(field: DescField | DescExtension): string {
  const value = field.message?.typeName ?? field.enum?.typeName ?? scalarName(field.scalar as ScalarType);
  const type = field.fieldKind === 'map' ? `map<${scalarName(field.mapKey)}, ${value}>` : labelOf(field) + value;
  return `${type} ${field.name} = ${field.number}${field.deprecated ? ' [deprecated = true]' : ''};`;
}

function labelOf({ fieldKind, proto }: DescField | DescExtension): string {
  if (fieldKind === 'list') return 'repeated ';
  if (proto.label === Label.REQUIRED) return 'required ';
  return proto.proto3Optional ? 'optional ' : '';
}

function scalarName(type: ScalarType): string {
  return ScalarType[type].toLowerCase();
}

function block(head: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [`${head} {}`] : [`${head} {`, ...lines.map((line) => `  ${line}`), '}'];
}
