// In a received message, a field with presence is an own property only if it is set. Its default is inherited.

import { defineOwn, type Fields, setOwn } from './fields.js';

/** Marks the prototypes that hold defaults, for every installed copy of Switchyard. */
const HOLDS_DEFAULTS = /* @__PURE__ */ Symbol.for('switchyard.defaults');

/** Whether a property is anything but a default that a received message inherits. */
export function isSet(message: object, key: string): boolean {
  return !(HOLDS_DEFAULTS in message) || Object.hasOwn(message, key);
}

/**
 * The prototypes of one message type. A default that is bytes comes from a getter, so that no two messages share it.
 * Assigning through its setter is slow, so a message gets the getters last, and only if it needs one.
 */
export class Defaults {
  readonly #values: object = Object.defineProperty({}, HOLDS_DEFAULTS, { value: true });
  readonly #withGetters: object = Object.create(this.#values);
  readonly #getterKeys: string[] = [];

  constructor(defaults: Fields) {
    for (const [key, { value, get }] of Object.entries(Object.getOwnPropertyDescriptors(defaults))) {
      const set = function (this: object, given: unknown): void {
        defineOwn(this, key, given);
      };
      if (get) this.#getterKeys.push(key);
      if (get) Object.defineProperty(this.#withGetters, key, { get, set });
      else Object.defineProperty(this.#values, key, { value, writable: true });
    }
  }

  start(fields: Fields): Fields {
    const message = Object.create(this.#values);
    for (const key in fields) setOwn(message, key, fields[key]);
    return message;
  }

  finish(message: Fields): void {
    for (const key of this.#getterKeys) {
      if (!Object.hasOwn(message, key)) Object.setPrototypeOf(message, this.#withGetters);
    }
  }
}
