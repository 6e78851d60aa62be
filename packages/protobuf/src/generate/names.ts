// What the declarations of a .proto file are called in its module, and in the modules that import it.

import { posix } from 'node:path';
import { type Lines, listing, quote } from '../emit/text.js';
import type { EnumType, FileScope, MessageType, Schema, Scope, ServiceType } from '../schema/model.js';
import type { SourceFile } from '../source/graph.js';

export type Named = MessageType | EnumType | ServiceType;

/** No variable or type may have these names: keywords, what CommonJS and TypeScript reserve, and the emitter's own. */
const RESERVED = `abstract any arguments as asserts async await bigint boolean break case catch class const continue
  debugger declare default delete do else enum eval export extends false finally for function global globalThis if
  implements import in infer instanceof interface intrinsic is keyof let namespace never new null number object of package
  private protected public readonly return satisfies static string super switch symbol this throw true try type typeof
  undefined unique unknown using var void while with yield
  Infinity NaN Object __dirname __filename exports module require
  $ $file end isMerging message reader result value writer`.split(/\s+/);

/** As exports, these would change what the module itself is. */
const RESERVED_EXPORTS = ['default', '__esModule', '__proto__'];

/** Hands out each name once. One that is taken gets a `$`, which no name in a .proto file has. */
class Namespace {
  readonly #taken: Set<string>;

  constructor(reserved: readonly string[]) {
    this.#taken = new Set(reserved);
  }

  claim(wanted: string): string {
    let name = wanted;
    for (let count = 1; this.#taken.has(name); count++) name = `${wanted}$${count === 1 ? '' : count}`;
    this.#taken.add(name);
    return name;
  }
}

/** The names that a module exports. They depend on its own file alone. */
interface Exports {
  readonly main: ReadonlyMap<Named, string>;
  /** The type of what may be sent as each message. */
  readonly init: ReadonlyMap<Named, string>;
}

const exportsByScope = new WeakMap<FileScope, Exports>();

function exportsOf(scope: FileScope): Exports {
  const known = exportsByScope.get(scope);
  if (known !== undefined) return known;
  const namespace = new Namespace(RESERVED_EXPORTS);
  const main = new Map<Named, string>();
  const add = (types: readonly Named[], prefix: string): void => {
    for (const type of types) main.set(type, namespace.claim(prefix + type.name));
  };
  // Outer declarations choose first.
  add([...scope.messages, ...scope.enums, ...scope.services], '');
  for (const [type, name] of main) if (type.kind === 'message') add([...type.messages, ...type.enums], `${name}_`);
  const messages = [...main].filter(([{ kind }]) => kind === 'message');
  const made = { main, init: new Map(messages.map(([type, name]) => [type, namespace.claim(`${name}Init`)])) };
  exportsByScope.set(scope, made);
  return made;
}

/** Every message and enum of a scope, each message before those inside it. */
export function typesIn({ enums, messages }: Scope): (MessageType | EnumType)[] {
  return [...messages.flatMap((message) => [message, ...typesIn(message)]), ...enums];
}

/** The path of a file's module, without an extension. */
export function modulePathOf({ name }: SourceFile): string {
  return name.replace(/\.proto$/, '');
}

/** The variables of one module. Asking for another file's declaration imports it. */
export class ModuleNames {
  readonly #schema: Schema;
  readonly #file: SourceFile;
  readonly #namespace = new Namespace(RESERVED);
  /** For each file, the variable that stands for each of its exports. */
  readonly #variables = new Map<SourceFile, Map<string, string>>();
  readonly #onlyTypes = new Set<string>();

  constructor(schema: Schema, file: SourceFile) {
    this.#schema = schema;
    this.#file = file;
    const { main, init } = this.#exportsOf(file);
    for (const name of [...main.values(), ...init.values()]) this.#variable(file, name, name);
  }

  /** A declaration's value, and the type that has its name. */
  of(type: Named): string {
    const name = this.#exportsOf(type.file).main.get(type) as string;
    return this.#variable(type.file, name, name);
  }

  initOf(type: MessageType): string {
    const name = this.#exportsOf(type.file).init.get(type) as string;
    const variable = this.#variable(type.file, name, name);
    this.#onlyTypes.add(variable);
    return variable;
  }

  /** The function that describes an imported file. */
  describerOf(file: SourceFile): string {
    return this.#variable(file, '$file', `$${posix.basename(modulePathOf(file)).replace(/\W/g, '_')}`);
  }

  /** What goes before the declaration of one of the module's own variables. */
  exportKeyword(variable: string): string {
    return this.#variables.get(this.#file)?.get(variable) === variable ? 'export ' : '';
  }

  /** Exports the variables that could not have the names of their declarations. */
  renamedExports(): Lines {
    const renamed = [...(this.#variables.get(this.#file) ?? [])].filter(([name, variable]) => name !== variable);
    const items = renamed.map(([name, variable]) => `${variable} as ${name}`);
    return items.length === 0 ? [] : listing('export {', items, '};');
  }

  imports(): Lines {
    const others = [...this.#variables].filter(([file]) => file !== this.#file);
    return others
      .sort(([a], [b]) => (a.name < b.name ? -1 : 1))
      .flatMap(([file, variables]) => {
        const items = [...variables.keys()].sort().map((name) => {
          const variable = variables.get(name) as string;
          return `${this.#onlyTypes.has(variable) ? 'type ' : ''}${name}${variable === name ? '' : ` as ${variable}`}`;
        });
        return listing('import {', items, `} from ${quote(this.#specifierOf(file))};`);
      });
  }

  #specifierOf(file: SourceFile): string {
    const path = posix.relative(posix.dirname(`/${this.#file.name}`), `/${modulePathOf(file)}.js`);
    return path.startsWith('../') ? path : `./${path}`;
  }

  #exportsOf(file: SourceFile): Exports {
    return exportsOf(this.#schema.files.get(file) as FileScope);
  }

  #variable(file: SourceFile, exported: string, wanted: string): string {
    const variables = this.#variables.get(file) ?? new Map<string, string>();
    const variable = variables.get(exported) ?? this.#namespace.claim(wanted);
    this.#variables.set(file, variables.set(exported, variable));
    return variable;
  }
}
