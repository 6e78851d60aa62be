import { emitDefinition, enumDefinitionOf } from './emit/definition.js';
import { type Conversion, layoutOf, typesUsedBy } from './emit/layout.js';
import type { EnumType, MessageType, Schema } from './schema/model.js';
import { acceptAny } from './wire/accept.js';
import { tooDeep, wrongValue } from './wire/checks.js';
import type { Fields } from './wire/fields.js';
import { MAX_DEPTH } from './wire/format.js';
import { createMessage, type ProtoMessage } from './wire/message-codec.js';
import type { MessageDefinition } from './wire/message-field.js';
import { CODE_VERSION } from './wire/version.js';
import * as wire from './wire.js';

let programCount = 0;
let packingDepth = 0;

function evaluate(expression: string, variables: Record<string, unknown>): unknown {
  // V8 lets functions with equal source share their type feedback, which slows both. The number keeps them apart.
  const source = `'use strict'; /* ${++programCount} */ return ${expression};`;
  return new Function(...Object.keys(variables), source)(...Object.values(variables));
}

function checkEvalIsAllowed(): void {
  try {
    evaluate('0', {});
  } catch (cause) {
    throw new Error(
      'Loading a .proto file compiles code, which this process forbids (as --disallow-code-generation-from-strings ' +
        'does). Run `switchyard generate` beforehand, and import what it writes',
      { cause },
    );
  }
}

/** Makes the codecs of a schema's message types, and compiles each when it is first used. */
export class Compiler {
  readonly #schema: Schema;
  readonly #conversion: Conversion;
  readonly #describe: (type: MessageType) => readonly Uint8Array[];
  readonly #messages = new Map<MessageType, ProtoMessage>();
  readonly #enums = new Map<EnumType, wire.ProtoEnum>();

  constructor(schema: Schema, conversion: Conversion, describe: (type: MessageType) => readonly Uint8Array[]) {
    checkEvalIsAllowed();
    this.#schema = schema;
    this.#conversion = conversion;
    this.#describe = describe;
  }

  messageOf(type: MessageType): ProtoMessage {
    const message =
      this.#messages.get(type) ??
      createMessage(
        type.fullName,
        () => this.#describe(type),
        () => this.#compile(type),
      );
    this.#messages.set(type, message);
    return message;
  }

  #enumOf(type: EnumType): wire.ProtoEnum {
    const made =
      this.#enums.get(type) ?? wire.defineEnum(CODE_VERSION, type.fullName, enumDefinitionOf(type, this.#conversion));
    this.#enums.set(type, made);
    return made;
  }

  #compile(type: MessageType): MessageDefinition {
    const layout = layoutOf(type, type.fields);
    const used = typesUsedBy(layout);
    const nameOf = (each: MessageType | EnumType): string => `$${used.indexOf(each)}`;
    const variables = used.map((each) => [
      nameOf(each),
      each.kind === 'enum' ? this.#enumOf(each) : this.messageOf(each),
    ]);
    const members = emitDefinition(layout, { ...this.#conversion, isTypeScript: false, nameOf }).join('\n');
    const definition = evaluate(`{${members}}`, { $: wire, ...Object.fromEntries(variables) }) as MessageDefinition;
    if (definition.accept !== acceptAny) return definition;
    return {
      ...definition,
      accept: (value, field, keys) => this.#packAny(value, field) ?? acceptAny(value, field, keys),
    };
  }

  /** proto-loader's types let a sender write an `Any` as the message itself, with its type's URL in `@type`. */
  #packAny(value: unknown, field: string): Fields | undefined {
    if ((value as Fields | null | undefined)?.['@type'] === undefined) return undefined;
    const { '@type': url, ...content } = value as Fields;
    const type = typeof url === 'string' ? this.#schema.types.get(url.slice(url.lastIndexOf('/') + 1)) : undefined;
    if (type?.kind !== 'message') {
      throw wrongValue('The @type of an Any', 'the URL of a message type that is loaded', url);
    }
    if (packingDepth > MAX_DEPTH) throw tooDeep(field);
    packingDepth++;
    try {
      const bytes = this.messageOf(type).encode(content);
      return { type_url: url === type.fullName ? `type.googleapis.com/${url}` : url, value: bytes };
    } finally {
      packingDepth--;
    }
  }
}
