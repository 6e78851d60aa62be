import { messageOf } from '@switchyard/core/internal';
import protobuf from 'protobufjs';
import { jsonName, qualify, snakeCase } from '../names.js';
import { type DefaultValue, readDefault } from '../source/defaults.js';
import type { SourceFile } from '../source/graph.js';
import { declaredOptions, errorIn, lineOf, type Options } from '../source/parse.js';
import {
  type EnumType,
  type Field,
  type FileScope,
  isMessage,
  type MessageType,
  type Oneof,
  type Range,
  type ScalarName,
  type Schema,
  type Scope,
  type ServiceType,
} from './model.js';

const MAX_FIELD_NUMBER = 2 ** 29 - 1;

/** The features that decide what is sent, as each syntax sets them. */
const EDITION_FEATURES = { field_presence: 'EXPLICIT', repeated_field_encoding: 'PACKED', utf8_validation: 'VERIFY' };
const SYNTAX_FEATURES: Readonly<Record<string, Options>> = {
  proto2: {
    enum_type: 'CLOSED',
    field_presence: 'EXPLICIT',
    repeated_field_encoding: 'EXPANDED',
    utf8_validation: 'NONE',
  },
  proto3: { ...EDITION_FEATURES, field_presence: 'IMPLICIT' },
};

/** Where a declaration stands. */
interface Context {
  readonly file: SourceFile;
  readonly scopeName: string;
  readonly features: Options;
}

/** Resolves the names in some files, from the innermost scope outwards, as protoc does. */
export function link(files: readonly SourceFile[], keepCase: boolean): Schema {
  return new Linker(files, keepCase);
}

class Linker implements Schema {
  readonly files = new Map<SourceFile, FileScope>();
  readonly types = new Map<string, MessageType | EnumType | ServiceType>();
  readonly #keepCase: boolean;
  /** Work that must wait until every type is declared. */
  readonly #deferred: (() => void)[] = [];

  constructor(files: readonly SourceFile[], keepCase: boolean) {
    this.#keepCase = keepCase;
    for (const file of files) {
      const scope: FileScope = { messages: [], enums: [], extensions: [], services: [] };
      const features = withFeatures(SYNTAX_FEATURES[file.syntax] ?? EDITION_FEATURES, file.options);
      const context = { file, scopeName: file.package, features };
      this.files.set(file, scope);
      this.#declareAll(file.declarations, scope, context);
      for (const node of file.declarations) {
        if (node instanceof protobuf.Service) scope.services.push(this.#declareService(node, context));
      }
    }
    for (const work of this.#deferred.splice(0)) work();
  }

  #declareAll(nodes: readonly protobuf.ReflectionObject[], scope: Scope, context: Context): void {
    for (const node of nodes) {
      if (node instanceof protobuf.Type) scope.messages.push(this.#declareMessage(node, context));
      else if (node instanceof protobuf.Enum) scope.enums.push(this.#declareEnum(node, context));
      else if (node instanceof protobuf.Field) {
        this.#deferred.push(() => {
          const field = this.#field(node, undefined, context);
          scope.extensions.push(field);
          addField(field.extendee as MessageType, field);
        });
      }
    }
  }

  #declareMessage(node: protobuf.Type, outer: Context): MessageType {
    const type = this.#register<MessageType>({
      ...declaration(node, outer),
      kind: 'message',
      fields: [],
      oneofs: [],
      messages: [],
      enums: [],
      extensions: [],
      extensionRanges: (node.extensions ?? []) as unknown as Range[],
      reserved: (node.reserved ?? []) as unknown as Range[],
    });
    const context = { ...outer, scopeName: type.fullName, features: withFeatures(outer.features, type.options) };
    this.#declareAll(node.nestedArray, type, context);
    this.#deferred.push(() => {
      const oneofs = new Map<protobuf.OneOf | null, Oneof>();
      for (const field of node.fieldsArray) {
        // protobufjs copies an extension into the type that it extends, when both are in one file.
        if (field.declaringField !== null) continue;
        if (field.partOf !== null && !oneofs.has(field.partOf)) {
          oneofs.set(field.partOf, this.#oneof(field.partOf, field, context));
        }
        addField(type, this.#field(field, oneofs.get(field.partOf), context));
      }
      type.oneofs.push(...oneofs.values());
    });
    return type;
  }

  #declareEnum(node: protobuf.Enum, context: Context): EnumType {
    const values = Object.entries(node.values).map(([name, number]) => ({
      name,
      number,
      comment: node.comments[name] ?? undefined,
      isDeprecated: node.valuesOptions?.[name]?.deprecated === true,
      options: node.valuesOptions?.[name] ?? {},
    }));
    if (values.length === 0) throw problemWith(node.name, context.file, `the enum ${node.name} has no values`);
    const reserved = (node.reserved ?? []) as unknown as Range[];
    const declared = declaration(node, context);
    const isClosed = withFeatures(context.features, declared.options).enum_type === 'CLOSED';
    return this.#register<EnumType>({ ...declared, kind: 'enum', isClosed, values, reserved });
  }

  #declareService(node: protobuf.Service, context: Context): ServiceType {
    const service = this.#register<ServiceType>({ ...declaration(node, context), kind: 'service', methods: [] });
    this.#deferred.push(() => {
      for (const method of node.methodsArray) {
        service.methods.push({
          ...declaration(method, { ...context, scopeName: service.fullName }),
          request: this.#resolveMessage(method.requestType, context),
          response: this.#resolveMessage(method.responseType, context),
          requestStream: method.requestStream === true,
          responseStream: method.responseStream === true,
        });
      }
    });
    return service;
  }

  #register<T extends MessageType | EnumType | ServiceType>(type: T): T {
    const other = this.types.get(type.fullName);
    if (other) throw problemWith(type.name, type.file, `${type.fullName} is already declared in ${other.file.label}`);
    this.types.set(type.fullName, type);
    return type;
  }

  #oneof(node: protobuf.OneOf, member: protobuf.Field, context: Context): Oneof {
    const isSynthetic = member.options?.proto3_optional === true;
    const key = isSynthetic ? `_${this.#keyOf(member, context)}` : this.#keyOf(node, context);
    return { ...declaration(node, context), key, isSynthetic };
  }

  #field(node: protobuf.Field, oneof: Oneof | undefined, context: Context): Field {
    const { file, scopeName } = context;
    const declared = declaration(node, context);
    const { options } = declared;
    const features = withFeatures(context.features, options);
    const type = Object.hasOwn(protobuf.types.basic, node.type)
      ? (node.type as ScalarName)
      : this.#resolve(node.type, context);
    const sibling = node.parent?.get(node.type);
    const isLegacyGroup =
      sibling instanceof protobuf.Type &&
      'group' in sibling &&
      sibling.group === true &&
      node.name === protobuf.util.lcFirst(node.type);
    // The well-known types come with their field names already in the case that proto-loader gives them.
    const name = isLegacyGroup ? node.name.toLowerCase() : file.text === undefined ? snakeCase(node.name) : node.name;
    const extendee = node.extend === undefined ? undefined : this.#resolveMessage(node.extend, context);
    const key = this.#keyOf(node, context);
    const isRequired = (node as protobuf.IField).rule === 'required' || features.field_presence === 'LEGACY_REQUIRED';
    const isImplicit = features.field_presence === 'IMPLICIT' && !oneof && !extendee && !isMessage(type);
    return {
      ...declared,
      name,
      fullName: qualify(scopeName, name),
      key: extendee ? `.${qualify(scopeName, key)}` : key,
      jsonName: String(options.json_name ?? jsonName(name)),
      number: node.id,
      type,
      mapKey: node instanceof protobuf.MapField ? (node.keyType as ScalarName) : undefined,
      isRepeated: node.repeated,
      prefersPacked: Boolean(options.packed ?? features.repeated_field_encoding === 'PACKED'),
      isGroup: isLegacyGroup || (isMessage(type) && !node.map && features.message_encoding === 'DELIMITED'),
      presence: isRequired ? 'required' : isImplicit ? 'implicit' : 'explicit',
      verifiesUtf8: features.utf8_validation === 'VERIFY',
      isProto3Optional: node.options?.proto3_optional === true,
      oneof,
      defaultValue: defaultOf(node, options.default, type, file),
      extendee,
    };
  }

  #keyOf({ name }: protobuf.ReflectionObject, { file }: Context): string {
    return this.#keepCase || file.text === undefined ? name : protobuf.util.camelCase(name);
  }

  #resolve(name: string, { file, scopeName }: Context): MessageType | EnumType {
    const isAbsolute = name.startsWith('.');
    const scopes = isAbsolute ? [] : scopeName.split('.');
    for (let depth = scopes.length; depth >= 0; depth--) {
      const type = this.types.get(qualify(scopes.slice(0, depth).join('.'), isAbsolute ? name.slice(1) : name));
      if (type === undefined || type.kind === 'service') continue;
      // proto-loader lets a file use any loaded type, but its descriptor is only valid with the import.
      if (!canSee(file, type.file)) file.imports.set(type.file, undefined);
      return type;
    }
    throw problemWith(name, file, `the type ${name} is not declared: check its spelling and the imports`);
  }

  #resolveMessage(name: string, context: Context): MessageType {
    const type = this.#resolve(name, context);
    if (type.kind === 'message') return type;
    throw problemWith(name, context.file, `${name} is an enum, where a message type is needed`);
  }
}

function declaration(
  node: protobuf.ReflectionObject,
  { file, scopeName }: Context,
): Pick<Field, 'name' | 'fullName' | 'file' | 'options' | 'comment' | 'isDeprecated'> {
  const options = file.text === undefined ? (node.options ?? {}) : declaredOptions(node);
  return {
    name: node.name,
    fullName: qualify(scopeName, node.name),
    file,
    options,
    comment: node.comment ?? undefined,
    isDeprecated: options.deprecated === true,
  };
}

function withFeatures(inherited: Options, { features }: Options): Options {
  return features === undefined ? inherited : { ...inherited, ...(features as Options) };
}

function addField(type: MessageType, field: Field): void {
  const { name, number, key, file } = field;
  if (number < 1 || number > MAX_FIELD_NUMBER) {
    throw problemWith(name, file, `the number of ${field.fullName} must be from 1 to ${MAX_FIELD_NUMBER}`);
  }
  for (const other of type.fields) {
    if (other.number === number) throw problemWith(name, file, `${field.fullName} has the number of ${other.fullName}`);
    if (other.key === key || other.oneof?.key === key || other.key === field.oneof?.key) {
      throw problemWith(name, file, `two parts of ${type.fullName} get one name in lowerCamelCase: use keepCase`);
    }
  }
  type.fields.push(field);
}

function defaultOf(
  node: protobuf.Field,
  written: unknown,
  type: Field['type'],
  file: SourceFile,
): DefaultValue | undefined {
  if (written === undefined || file.text === undefined) return written as DefaultValue | undefined;
  try {
    return readDefault(String(written), typeof type === 'string' ? type : 'enum');
  } catch (cause) {
    throw problemWith(node.name, file, `the default of ${node.name} is not valid: ${messageOf(cause)}`);
  }
}

function canSee(file: SourceFile, target: SourceFile): boolean {
  if (file === target || file.imports.has(target)) return true;
  const visible = new Set(file.imports.keys());
  for (const each of visible) {
    for (const [imported, modifier] of each.imports) if (modifier === 'public') visible.add(imported);
  }
  return visible.has(target);
}

function problemWith(word: string, file: SourceFile, problem: string): Error {
  return errorIn(file.label, lineOf(file.text, word), problem);
}
