// Puts what protobufjs made of an outline together with the outline's notes, as the descriptor that protoc would make.

import type { Enum, Field, MapField, NamespaceBase, ReflectionObject, Service, Type } from 'protobufjs';
import { capitalize, jsonName, mapEntryName } from '../names.js';
import { MAX_FIELD_NUMBER, MAX_INT32, type ScalarName } from '../schema/model.js';
import type {
  EnumNode,
  FieldNode,
  FileNode,
  MessageNode,
  NamedNode,
  RangeNode,
  ServiceNode,
  TypeNode,
} from '../schema/nodes.js';
import { spellDefault } from './defaults.js';
import { errorIn } from './errors.js';
import { asWritten, type Entry, isCustom } from './option-syntax.js';
import type { Note, Outline } from './outline.js';
import { loadProtobufjs } from './protobufjs.cjs';
import { readable } from './text.js';

/** They are written as options, but have fields of their own in a descriptor. */
const PSEUDO_OPTIONS = ['default', 'json_name'];

export function toFileNode(label: string, root: NamespaceBase, outline: Outline): FileNode {
  return new Converter(label, outline).file(root);
}

class Converter {
  readonly #protobuf = loadProtobufjs();
  readonly #label: string;
  readonly #outline: Outline;

  constructor(label: string, outline: Outline) {
    this.#label = label;
    this.#outline = outline;
  }

  file(root: NamespaceBase): FileNode {
    const { syntax, fileNote } = this.#outline;
    const isEdition = !syntax.startsWith('proto');
    return {
      ...optionsOf(fileNote.written),
      package: this.#outline.package || undefined,
      message_type: this.#nested(root, this.#protobuf.Type).map((type) => this.#message(type)),
      enum_type: this.#nested(root, this.#protobuf.Enum).map((type) => this.#enum(type)),
      extension: this.#nested(root, this.#protobuf.Field).map((field) => this.#field(field)),
      service: this.#nested(root, this.#protobuf.Service).map((service) => this.#service(service)),
      syntax: isEdition ? 'editions' : syntax === 'proto2' ? undefined : syntax,
      edition: isEdition ? `EDITION_${syntax}` : undefined,
    };
  }

  #message(type: Type): MessageNode {
    const { Enum, Field, MapField, Type } = this.#protobuf;
    const note = this.#noteOf(type);
    const node = this.#type(type);
    const limit = node.options?.message_set_wire_format ? MAX_INT32 : MAX_FIELD_NUMBER + 1;
    const halfOpen = (range: RangeNode): RangeNode => ({ ...range, end: Math.min(range.end + 1, limit) });
    const fields = this.#inOrder(type.fieldsArray);
    const oneofs = type.oneofsArray.filter(({ fieldsArray: [first] }) => first && !first.options?.proto3_optional);
    const fieldNodes = fields.map((field) => {
      const index = field.partOf === null ? -1 : oneofs.indexOf(field.partOf);
      return Object.assign(this.#field(field), { oneof_index: index < 0 ? undefined : index });
    });
    const nested = this.#inOrder([...this.#nested(type, Type), ...fields.filter((field) => field instanceof MapField)]);
    return {
      ...node,
      field: fieldNodes,
      nested_type: nested.map((each) => (each instanceof Type ? this.#message(each) : this.#mapEntry(each))),
      enum_type: this.#nested(type, Enum).map((each) => this.#enum(each)),
      extension: this.#nested(type, Field).map((each) => this.#field(each)),
      oneof_decl: withSyntheticOneofs(
        oneofs.map((oneof) => named(this.#noteOf(oneof))),
        fieldNodes,
      ),
      extension_range: note.extensionRanges.map(halfOpen),
      reserved_range: note.reservedRanges.map(halfOpen),
    };
  }

  #type(type: Type | Enum): TypeNode {
    const note = this.#noteOf(type);
    const { visibility } = type as { visibility?: string };
    return {
      ...named(note),
      reserved_name: note.reservedNames,
      visibility: visibility && `VISIBILITY_${visibility.toUpperCase()}`,
    };
  }

  #field(field: Field): FieldNode {
    const note = this.#noteOf(field);
    const { written } = note;
    const name = note.isGroup ? note.name.toLowerCase() : note.name;
    const isRequired = (field as { rule?: string }).rule === 'required';
    const { type, type_name } = this.#typeOf(field, note);
    const { options, written: real } = optionsOf(written.filter((option) => !PSEUDO_OPTIONS.includes(option.name)));
    // Spelt out, since spreading is slow and a tree may have a million fields.
    const node: FieldNode = {
      name,
      line: note.line,
      typeLines: note.typeLines,
      comment: note.comment,
      options,
      written: real,
      number: note.number,
      label: field.repeated || field.map ? 'LABEL_REPEATED' : isRequired ? 'LABEL_REQUIRED' : 'LABEL_OPTIONAL',
      type,
      type_name,
      extendee: field.extend && this.#outline.original(field.extend),
      default_value: undefined,
      oneof_index: undefined,
      json_name: jsonName(name),
      proto3_optional: field.options?.proto3_optional,
    };
    for (const option of written) {
      if (option.name === 'default' && node.label !== 'LABEL_REPEATED')
        node.default_value = this.#default(option, node);
      if (option.name === 'json_name') node.json_name = this.#jsonName(option);
    }
    return node;
  }

  #typeOf(field: Field, note: Note): Pick<FieldNode, 'type' | 'type_name'> {
    if (field.map) return { type_name: mapEntryName(note.name) };
    if (note.isGroup) return { type: 'TYPE_GROUP', type_name: capitalize(note.name) };
    return this.#typeNamed(this.#outline.original(field.type));
  }

  #typeNamed(name: string): Pick<FieldNode, 'type' | 'type_name'> {
    return Object.hasOwn(this.#protobuf.types.basic, name)
      ? { type: `TYPE_${name.toUpperCase()}` }
      : { type_name: name };
  }

  #default({ values: [value], line }: Entry, field: FieldNode): string | Buffer {
    const type =
      field.type_name === undefined ? (field.type?.slice('TYPE_'.length).toLowerCase() as ScalarName) : 'enum';
    const spelt = value === undefined || Array.isArray(value) ? undefined : spellDefault(value, type);
    if (spelt !== undefined) return spelt;
    throw errorIn(
      this.#label,
      line,
      `the default of ${field.name} is not a value of the type ${field.type_name ?? type}`,
    );
  }

  #jsonName({ values: [value], line }: Entry): string {
    if (typeof value === 'string') return value;
    if (value instanceof Buffer) return readable(value);
    throw errorIn(this.#label, line, 'json_name must be a string');
  }

  #mapEntry(field: MapField): MessageNode {
    const { name, line, written, typeLines } = this.#noteOf(field);
    const features = optionsOf(written.filter((option) => option.name === 'features'));
    const part = (name: string, number: number, type: string): FieldNode => ({
      ...features,
      ...this.#typeNamed(type),
      name,
      number,
      label: 'LABEL_OPTIONAL',
      json_name: name,
      line,
      typeLines,
    });
    return {
      name: mapEntryName(name),
      field: [part('key', 1, field.keyType), part('value', 2, this.#outline.original(field.type))],
      options: { map_entry: true },
      line,
    };
  }

  #enum(type: Enum): EnumNode {
    const notes = Object.keys(type.values).map((name) => this.#outline.noteOf(name));
    return {
      ...this.#type(type),
      value: notes.map((note) => Object.assign(named(note), { number: note.number | 0 })),
      reserved_range: this.#noteOf(type).reservedRanges.map(({ start, end }) => ({
        start,
        end: Math.min(end, MAX_INT32),
      })),
    };
  }

  #service(service: Service): ServiceNode {
    const method = service.methodsArray.map((each) => {
      const note = this.#noteOf(each);
      return {
        ...(note.hasBody && { options: {} }),
        ...named(note),
        input_type: this.#outline.original(each.requestType),
        output_type: this.#outline.original(each.responseType),
        client_streaming: each.requestStream,
        server_streaming: each.responseStream,
      };
    });
    return { ...named(this.#noteOf(service)), method };
  }

  #nested<T extends ReflectionObject>(scope: NamespaceBase, kind: abstract new (...args: never) => T): T[] {
    return this.#inOrder(scope.nestedArray.filter((each): each is T => each instanceof kind));
  }

  #inOrder<T extends ReflectionObject>(objects: readonly T[]): T[] {
    return objects.toSorted((a, b) => this.#noteOf(a).index - this.#noteOf(b).index);
  }

  #noteOf({ name }: ReflectionObject): Note {
    return this.#outline.noteOf(name);
  }
}

function named({ name, line, comment, typeLines, written }: Note): NamedNode {
  return { name, line, comment, typeLines, ...optionsOf(written) };
}

function optionsOf(written: readonly Entry[]): Pick<NamedNode, 'options' | 'written'> {
  return written.length === 0 ? {} : { written, options: asWritten(written.filter((option) => !isCustom(option))) };
}

/** Each `optional` field of proto3 gets a oneof of its own, after the real ones. */
function withSyntheticOneofs(oneofs: NamedNode[], fields: readonly FieldNode[]): NamedNode[] {
  const taken = new Set([...oneofs, ...fields].map(({ name }) => name));
  for (const field of fields) {
    if (!field.proto3_optional) continue;
    let name = field.name.startsWith('_') ? field.name : `_${field.name}`;
    while (taken.has(name)) name = `X${name}`;
    taken.add(name);
    field.oneof_index = oneofs.push({ name, line: field.line }) - 1;
  }
  return oneofs;
}
