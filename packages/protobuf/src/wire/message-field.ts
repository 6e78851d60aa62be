import { allocate, type Bytes } from '@switchyard/core/wire';
import { checkObject, listSome, tooDeep } from './checks.js';
import { NEEDS_WIRE } from './enums.js';
import { type Fields, unknownKey } from './fields.js';
import { END_GROUP, LENGTH_PREFIXED, MAX_DEPTH, START_GROUP } from './format.js';
import { Defaults } from './presence.js';
import { Reader, truncated } from './reader.js';
import type { FieldType } from './scalars.js';
import { unknownFieldsOf } from './unknown-fields.js';
import { Encoder, type Writer } from './writer.js';

/** What the generator prints, and `loadProto` compiles, for one message type. */
export interface MessageDefinition<Key extends string = string> {
  /** Every property that a sender may use. */
  readonly keys: readonly Key[];
  /** Refuses any other. */
  readonly strict?: boolean;
  /** Stands for the type's own fields and the form in which they are received. */
  readonly fingerprint: string;
  /** The messages and enums that its fields hold. */
  readonly uses?: () => readonly { readonly field: FieldType }[];
  /** What fields with presence read as while they are not set. */
  readonly defaults?: Fields<NoInfer<Key>>;
  /** Converts or refuses the other ways in which a well-known type may be written. */
  readonly accept?: (value: unknown, field: string, keys: readonly string[]) => unknown;
  /** A received message with nothing set. As one literal, it gives them all one hidden class. */
  create(): Fields<NoInfer<Key>>;
  /** Checks the rules that are not about one value, before `write` or `clone`. */
  check?(message: Fields<NoInfer<Key>>): void;
  write(message: Fields<NoInfer<Key>>, writer: Writer): void;
  read(reader: Reader, result: Fields<NoInfer<Key>>, isMerging: boolean): void;
  clone(message: Fields<NoInfer<Key>>, result: Fields<NoInfer<Key>>): void;
}

/** A message type as the type of a field. */
export interface MessageFieldType extends FieldType {
  /** Reads a message into the one that came earlier in the same field, if any did. */
  merge(reader: Reader, earlier: unknown): unknown;
}

/** A definition with one shape for all types, since the code below meets them all. */
function routinesOf(definition: MessageDefinition) {
  const { keys, strict, accept, create, check, write, read, clone } = definition;
  const defaults = definition.defaults && new Defaults(definition.defaults);
  return {
    definition,
    allowedKeys: strict ? new Set(keys) : undefined,
    defaults,
    create: defaults ? (): Fields => defaults.start(create()) : create,
    accept,
    check,
    write,
    read,
    clone,
  };
}

type Routines = ReturnType<typeof routinesOf>;

let cloneDepth = 0;

/** @internal All that is the same for every message type: checks, depth, framing and unknown fields. */
export class MessageField implements MessageFieldType {
  readonly wireType = LENGTH_PREFIXED;
  readonly #typeName: string;
  readonly #define: () => MessageDefinition;
  #routines: Routines | undefined;

  constructor(typeName: string, define: () => MessageDefinition) {
    this.#typeName = typeName;
    this.#define = define;
  }

  get definition(): MessageDefinition {
    return (this.#routines ?? this.#load()).definition;
  }

  write(writer: Writer, tag: number, value: unknown, field: string): void {
    if (value == null) return;
    if ((tag & 7) === START_GROUP) {
      writer.tag(tag);
      this.writeFields(writer, value, field);
      writer.tag(tag - START_GROUP + END_GROUP);
    } else {
      const place = writer.open(tag);
      this.writeFields(writer, value, field);
      writer.close(place);
    }
  }

  writeFields(writer: Writer, value: unknown, field: string): void {
    const routines = this.#routines ?? this.#load();
    if (writer.depth++ > MAX_DEPTH) throw tooDeep(field);
    const message = checked(routines, value, field);
    routines.write(message, writer);
    const unknown = unknownFieldsOf(message);
    if (unknown !== undefined) writer.insert(unknown.bytes.subarray(0, unknown.length), unknown.length);
    writer.depth--;
  }

  encode(value: unknown, field: string): Bytes {
    const writer = Encoder.acquire();
    this.writeFields(writer, value, field);
    const bytes = allocate(writer.size);
    writer.copyTo(bytes, 0);
    writer.recycle();
    return bytes;
  }

  read(reader: Reader): unknown {
    return this.merge(reader, undefined);
  }

  merge(reader: Reader, earlier: unknown): unknown {
    const { lastTag, end, endTag } = reader;
    const isGroup = (lastTag & 7) === START_GROUP;
    if (!isGroup) reader.enter();
    reader.endTag = isGroup ? lastTag - START_GROUP + END_GROUP : 0;
    const result = this.readFields(reader, earlier as Fields | null | undefined);
    if (reader.endTag !== 0) throw truncated();
    reader.end = end;
    reader.endTag = endTag;
    return result;
  }

  readFields(reader: Reader, earlier: Fields | null | undefined): Fields {
    const routines = this.#routines ?? this.#load();
    if (reader.depth++ > MAX_DEPTH) throw tooDeep(this.#typeName);
    const result = earlier ?? routines.create();
    routines.read(reader, result, result === earlier);
    routines.defaults?.finish(result);
    reader.depth--;
    return result;
  }

  clone(value: unknown, field: string): Fields {
    const routines = this.#routines ?? this.#load();
    if (cloneDepth > MAX_DEPTH) throw tooDeep(field);
    const message = checked(routines, value, field);
    // What was unknown to the type that read it may be known to this one.
    if (unknownFieldsOf(message) !== undefined) return this.#cloneOverWire(message, field);
    cloneDepth++;
    try {
      const result = routines.create();
      routines.clone(message, result);
      routines.defaults?.finish(result);
      return result;
    } catch (error) {
      if (error !== NEEDS_WIRE) throw error;
      return this.#cloneOverWire(message, field);
    } finally {
      cloneDepth--;
    }
  }

  #cloneOverWire(message: Fields, field: string): Fields {
    const bytes = this.encode(message, field);
    return this.readFields(new Reader(bytes, 0, bytes.length, true), undefined);
  }

  #load(): Routines {
    this.#routines = routinesOf(this.#define());
    return this.#routines;
  }
}

function checked({ definition, accept, allowedKeys, check }: Routines, value: unknown, field: string): Fields {
  const message = checkObject(accept ? accept(value, field, definition.keys) : value, field) as Fields;
  if (allowedKeys !== undefined) checkKeys(message, allowedKeys, field);
  if (check !== undefined) check(message);
  return message;
}

function checkKeys(message: Fields, allowed: ReadonlySet<string>, field: string): void {
  for (const key of Object.keys(message)) {
    if (!allowed.has(key)) throw unknownKey(field, key, `it takes ${listSome([...allowed]) || 'none'}`);
  }
}
