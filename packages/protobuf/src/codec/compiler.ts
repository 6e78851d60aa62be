import type { EnumType, MessageType, ScalarName, Schema } from '../schema/model.js';
import { wrongValue } from './checks.js';
import { generateClone } from './generate/clone.js';
import { generateRead } from './generate/read.js';
import { generateSize } from './generate/size.js';
import { generateWrite } from './generate/write.js';
import { type Layout, type Message, type Routines, slotsOf, type ValueTypes } from './layout.js';
import { enumScalar, type LongForm, type Scalar, scalarFor } from './scalars.js';
import { Writer } from './writer.js';

/** The form of received messages. */
export interface Conversion {
  readonly longs: LongForm;
  readonly enums: 'String' | 'Number';
  readonly defaults: boolean;
  readonly oneofs: boolean;
}

/** Makes the routines of a schema's message types, each when it is first called. */
export class Compiler implements ValueTypes {
  readonly conversion: Conversion;
  readonly #schema: Schema;
  readonly #routines = new Map<MessageType, Routines>();
  readonly #enums = new Map<EnumType, Scalar>();

  constructor(schema: Schema, conversion: Conversion) {
    this.#schema = schema;
    this.conversion = conversion;
  }

  routinesOf(type: MessageType): Routines {
    const routines = this.#routines.get(type) ?? lazyRoutines(() => this.#layoutOf(type));
    this.#routines.set(type, routines);
    return routines;
  }

  scalarOf(type: ScalarName | EnumType, verifiesUtf8: boolean): Scalar {
    if (typeof type === 'string') return scalarFor(type, this.conversion.longs, verifiesUtf8);
    const scalar = this.#enums.get(type) ?? enumScalar(type, this.conversion.enums === 'String');
    this.#enums.set(type, scalar);
    return scalar;
  }

  #layoutOf(type: MessageType): Layout {
    return {
      name: type.fullName,
      slots: slotsOf(type, this),
      fillsDefaults: this.conversion.defaults,
      namesOneofs: this.conversion.oneofs,
      rewrite: type.fullName === 'google.protobuf.Any' ? (message, depth) => this.#packAny(message, depth) : undefined,
    };
  }

  /** proto-loader's types let a sender write an `Any` as the message itself, with its type's URL in `@type`. */
  #packAny(message: Message, depth: number): Message {
    const { '@type': url, ...content } = message;
    if (url === undefined) return message;
    const type = typeof url === 'string' ? this.#schema.types.get(url.slice(url.lastIndexOf('/') + 1)) : undefined;
    if (type?.kind !== 'message')
      throw wrongValue('The @type of an Any', 'the URL of a message type that is loaded', url);
    return {
      type_url: url === type.fullName ? `type.googleapis.com/${url}` : url,
      value: encode(this.routinesOf(type), content, depth + 1, type.fullName),
    };
  }
}

function lazyRoutines(layout: () => Layout): Routines {
  const compileOnCall =
    <K extends keyof Routines>(name: K, generate: (layout: Layout) => Routines[K]) =>
    (...args: unknown[]) => {
      routines[name] = generate(layout());
      return Reflect.apply(routines[name], undefined, args);
    };
  const routines: Routines = {
    size: compileOnCall('size', generateSize),
    write: compileOnCall('write', generateWrite),
    read: compileOnCall('read', generateRead),
    clone: compileOnCall('clone', generateClone),
  };
  return routines;
}

export function encode(routines: Routines, message: unknown, depth: number, name: string): Buffer {
  const writer = Writer.acquire();
  const bytes = Buffer.allocUnsafe(routines.size(message, writer, depth, name));
  writer.start(bytes, 0, bytes.length);
  routines.write(message, writer, depth, name);
  writer.finish();
  writer.recycle();
  return bytes;
}
