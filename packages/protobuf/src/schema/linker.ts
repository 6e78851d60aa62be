import { jsonName, mapEntryName, qualify } from '../names.js';
import { tidyComment } from '../source/comments.js';
import { type DefaultValue, readDefault } from '../source/defaults.js';
import { errorIn } from '../source/errors.js';
import type { SourceFile } from '../source/graph.js';
import { integerOf } from '../source/literals.js';
import { checkEnum, checkNames, checkNumber } from './checks.js';
import { type Features, featuresOfFile, withFeatures } from './features.js';
import { idempotencyOf } from './idempotency.js';
import { keyOf, keysOf } from './keys.js';
import {
  type Annotated,
  type Declaration,
  type EnumType,
  type Field,
  type FileScope,
  isMessage,
  type MessageType,
  type MethodType,
  type Oneof,
  type Options,
  type Range,
  type ScalarName,
  type Schema,
  type Scope,
  type ServiceType,
} from './model.js';
import type {
  EnumNode,
  FieldNode,
  MessageNode,
  MethodNode,
  NamedNode,
  Node,
  ScopeNode,
  ServiceNode,
  TypeNode,
} from './nodes.js';
import { lookUp, visibleFrom } from './scopes.js';

const NO_OPTIONS: Options = Object.freeze({});

/** Where a declaration stands. */
interface Context {
  readonly file: SourceFile;
  readonly visible: ReadonlySet<SourceFile>;
  readonly scopeName: string;
  readonly features: Features;
}

/** What a field gets from the message that it is in. */
interface Placement {
  readonly key: string;
  readonly oneof?: Oneof | undefined;
  readonly mapEntry?: MessageNode | undefined;
}

/** Builds the model from descriptors, and writes the names that it resolves back into them. */
export class Linker implements Schema {
  readonly files = new Map<SourceFile, FileScope>();
  readonly types = new Map<string, MessageType | EnumType | ServiceType>();
  readonly extensions = new Map<string, Field>();
  readonly #keepCase: boolean;
  /** Work that must wait until every type is declared. Extensions come last, so that a clash is laid at their door. */
  readonly #deferred = { members: [] as (() => void)[], extensions: [] as (() => void)[] };

  constructor(files: readonly SourceFile[], keepCase: boolean) {
    this.#keepCase = keepCase;
    for (const file of files) {
      const { node } = file;
      const context = {
        file,
        visible: visibleFrom(file, 'types'),
        scopeName: file.package,
        features: featuresOfFile(file),
      };
      this.files.set(file, {
        ...this.#scope(node, node.message_type ?? [], context),
        services: (node.service ?? []).map((service) => this.#service(service, context)),
      });
    }
    for (const queue of Object.values(this.#deferred)) for (const work of queue.splice(0)) work();
  }

  #scope(node: ScopeNode, messages: readonly MessageNode[], context: Context): Scope {
    const extensions: Field[] = [];
    for (const each of node.extension ?? []) {
      this.#deferred.extensions.push(() => extensions.push(this.#extension(each, context)));
    }
    return {
      messages: messages.map((each) => this.#message(each, context)),
      enums: (node.enum_type ?? []).map((each) => this.#enum(each, context)),
      extensions,
    };
  }

  #message(node: MessageNode, outer: Context): MessageType {
    const { field: fields = [], oneof_decl: oneofs = [], nested_type: nested = [], enum_type: enums = [] } = node;
    const declared = declaration(node, outer);
    const context = { ...within(outer, node), scopeName: declared.fullName };
    const mapEntries = mapEntriesOf(node);
    const entryTypes = new Set(mapEntries.values());
    const messages = nested.filter((each) => !entryTypes.has(each));
    checkNames([...fields, ...oneofs, ...messages, ...enums, ...(node.extension ?? [])], declared.fullName, outer.file);
    const type: MessageType = {
      ...declared,
      kind: 'message',
      fields: [],
      oneofs: [],
      messages: [],
      enums: [],
      extensions: [],
      extensionRanges: (node.extension_range ?? []).map(({ start, end }) => [start, end - 1]),
      reserved: reservedIn(node, 1),
    };
    this.#register(type, node);
    Object.assign(type, this.#scope(node, messages, context));
    this.#deferred.members.push(() => {
      const keys = keysOf(node, context.file, this.#keepCase);
      for (const [index, oneof] of oneofs.entries()) {
        const isSynthetic = fields.some((field) => field.oneof_index === index && field.proto3_optional);
        type.oneofs.push({ ...declaration(oneof, context), key: keys.get(oneof) as string, isSynthetic });
      }
      for (const field of fields) {
        const index = field.oneof_index ?? oneofs.length;
        const placement = {
          key: keys.get(field) as string,
          oneof: type.oneofs[index],
          mapEntry: mapEntries.get(field),
        };
        addField(type, this.#field(field, placement, within(context, oneofs[index] ?? {})), field);
      }
    });
    return type;
  }

  #enum(node: EnumNode, context: Context): EnumType {
    const declared = declaration(node, context);
    checkEnum(node, declared.fullName, context.file);
    const type: EnumType = {
      ...declared,
      kind: 'enum',
      isClosed: within(context, node).features.enum_type === 'CLOSED',
      values: (node.value ?? []).map((value) => Object.assign(annotated(value), { number: value.number })),
      reserved: reservedIn(node, 0),
    };
    this.#register(type, node);
    return type;
  }

  #service(node: ServiceNode, outer: Context): ServiceType {
    const { method: methods = [] } = node;
    const service: ServiceType = { ...declaration(node, outer), kind: 'service', methods: [] };
    const context = { ...outer, scopeName: service.fullName };
    checkNames(methods, service.fullName, outer.file);
    this.#register(service, node);
    this.#deferred.members.push(() => {
      for (const method of methods) service.methods.push(this.#method(method, context));
    });
    return service;
  }

  #method(node: MethodNode, context: Context): MethodType {
    const request = this.#resolveMessage(node.input_type, node, context);
    const response = this.#resolveMessage(node.output_type, node, context);
    node.input_type = `.${request.fullName}`;
    node.output_type = `.${response.fullName}`;
    return {
      ...declaration(node, context),
      request,
      response,
      requestStream: node.client_streaming === true,
      responseStream: node.server_streaming === true,
      idempotency: idempotencyOf(node.options?.idempotency_level),
    };
  }

  #register(type: MessageType | EnumType | ServiceType, node: Node): void {
    refuseSecond(this.types.get(type.fullName), type, node);
    this.types.set(type.fullName, type);
  }

  #extension(node: FieldNode, context: Context): Field {
    const key = `.${qualify(context.scopeName, keyOf(node, context.file, this.#keepCase))}`;
    const field = this.#field(node, { key }, context);
    const extendee = field.extendee as MessageType;
    refuseSecond(this.extensions.get(field.fullName), field, node);
    const isTaken = extendee.fields.some((other) => other.key === key);
    const placed = isTaken ? { ...field, key: `.${field.fullName}#${field.number}` } : field;
    this.extensions.set(field.fullName, placed);
    // protoc lets two files give one number to two extensions. The extended message keeps the first.
    const rival = extendee.fields.find(({ number }) => number === field.number);
    if (!rival?.extendee || rival.file === field.file) addField(extendee, placed, node);
    return placed;
  }

  #field(node: FieldNode, { key, oneof, mapEntry }: Placement, context: Context): Field {
    const declared = declaration(node, context);
    const { features } = within(context, node);
    const [keyNode, valueNode = node] = mapEntry?.field ?? [];
    const type = this.#typeOf(valueNode, context);
    if (mapEntry) Object.assign(node, { type: 'TYPE_MESSAGE', type_name: `.${context.scopeName}.${mapEntry.name}` });
    const extendee = node.extendee ? this.#resolveMessage(node.extendee, node, context) : undefined;
    if (extendee) node.extendee = `.${extendee.fullName}`;
    const isRequired = node.label === 'LABEL_REQUIRED' || features.field_presence === 'LEGACY_REQUIRED';
    const isImplicit = features.field_presence === 'IMPLICIT' && !oneof && !extendee && !isMessage(type);
    return Object.assign(declared, {
      key,
      jsonName: node.json_name ?? jsonName(node.name),
      number: node.number,
      type,
      mapKey: keyNode && scalarOf(keyNode),
      isRepeated: node.label === 'LABEL_REPEATED' && !mapEntry,
      prefersPacked: Boolean(declared.options.packed ?? features.repeated_field_encoding === 'PACKED'),
      isGroup:
        node.type === 'TYPE_GROUP' || (isMessage(type) && !mapEntry && features.message_encoding === 'DELIMITED'),
      presence: isRequired ? 'required' : isImplicit ? 'implicit' : 'explicit',
      verifiesUtf8: features.utf8_validation === 'VERIFY',
      isProto3Optional: node.proto3_optional === true,
      oneof,
      defaultValue: defaultOf(node, type, context.file),
      extendee,
    } as const);
  }

  #typeOf(node: FieldNode, context: Context): Field['type'] {
    if (!node.type_name) return scalarOf(node);
    const type = this.#resolve(node.type_name, node, context);
    node.type ??= `TYPE_${type.kind.toUpperCase()}`;
    node.type_name = `.${type.fullName}`;
    return type;
  }

  #resolve(name: string, node: Node, { file, visible, scopeName }: Context): MessageType | EnumType {
    const find = (isAllowed: (home: SourceFile) => boolean): MessageType | EnumType | undefined =>
      lookUp(name, scopeName, (fullName) => {
        const type = this.types.get(fullName);
        return type !== undefined && type.kind !== 'service' && isAllowed(type.file) ? type : undefined;
      });
    const imported = find((home) => visible.has(home));
    if (imported !== undefined) return imported;
    // proto-loader lets a file use any loaded type, but its descriptor is only valid with the import.
    const loaded = find(() => true);
    if (loaded === undefined) {
      throw errorIn(
        file.label,
        lineOf(name, node),
        `the type ${name} is not declared: check its spelling and the imports`,
      );
    }
    file.imports.set(loaded.file, undefined);
    return loaded;
  }

  #resolveMessage(name: string, node: Node, context: Context): MessageType {
    const type = this.#resolve(name, node, context);
    if (type.kind === 'message') return type;
    throw errorIn(context.file.label, lineOf(name, node), `${name} is an enum, where a message type is needed`);
  }
}

function annotated({ name, comment, options = NO_OPTIONS }: NamedNode): Annotated {
  return { name, comment: tidyComment(comment), isDeprecated: options.deprecated === true, options };
}

function declaration(node: NamedNode, { file, scopeName }: Context): Declaration {
  return Object.assign(annotated(node), { fullName: qualify(scopeName, node.name), file });
}

function within(context: Context, node: Node): Context {
  const features = withFeatures(context.features, node, context.file);
  return features === context.features ? context : { ...context, features };
}

function reservedIn(node: TypeNode, pastEnd: number): (Range | string)[] {
  const ranges = (node.reserved_range ?? []).map(({ start, end }): Range => [start, end - pastEnd]);
  return [...ranges, ...(node.reserved_name ?? [])];
}

/** The type of the entries of each map field. The model shows a map in its place. */
function mapEntriesOf({ field: fields = [], nested_type: nested = [] }: MessageNode): Map<FieldNode, MessageNode> {
  const entries = new Map<FieldNode, MessageNode>();
  for (const entry of nested) {
    if (!entry.options?.map_entry || entry.field?.length !== 2) continue;
    const field = fields.find(({ name, label }) => label === 'LABEL_REPEATED' && mapEntryName(name) === entry.name);
    if (field !== undefined) entries.set(field, entry);
  }
  return entries;
}

function addField(type: MessageType, field: Field, { line }: Node): void {
  checkNumber(type, field, line);
  type.fields.push(field);
}

function refuseSecond(first: Declaration | undefined, { fullName, file }: Declaration, { line }: Node): void {
  if (first !== undefined) throw errorIn(file.label, line, `${fullName} is already declared in ${first.file.label}`);
}

function scalarOf({ type = '' }: FieldNode): ScalarName {
  return type.slice('TYPE_'.length).toLowerCase() as ScalarName;
}

function defaultOf(node: FieldNode, type: Field['type'], file: SourceFile): DefaultValue | undefined {
  const { default_value: spelt } = node;
  if (spelt === undefined) return undefined;
  if (typeof type === 'string') return readDefault(spelt, type);
  // buf also takes a value's number.
  const given = Number(integerOf(spelt, 'int32'));
  const value = isMessage(type)
    ? undefined
    : type.values.find(({ name, number }) => name === spelt || number === given);
  if (value === undefined) {
    throw errorIn(file.label, node.line, `the default of ${node.name} is not a value of the type ${type.fullName}`);
  }
  node.default_value = value.name;
  return value.name;
}

function lineOf(typeName: string, node: Node): number | undefined {
  return node.typeLines?.get(typeName) ?? node.line;
}
