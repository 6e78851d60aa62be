import type { CallHead } from '@switchyard/core';
import { type Caller, methodFields } from '@switchyard/protocol';
import { FieldSet } from '../h2/hpack/encoder.js';

const MAX_PATHS = 512;

interface Entry extends Pick<CallHead, 'authority' | 'contentSubtype' | 'compression'> {
  readonly set: FieldSet;
}

/** The fields that one connection's requests begin with, remembered for each method. */
export class RequestFields {
  readonly #caller: Caller;
  readonly #byPath = new Map<string, Entry>();

  constructor(caller: Caller) {
    this.#caller = caller;
  }

  /** Throws if something in the head cannot be a header. */
  for(head: CallHead): FieldSet {
    const { path, authority, contentSubtype, compression } = head;
    const known = this.#byPath.get(path);
    if (
      known?.authority === authority &&
      known.contentSubtype === contentSubtype &&
      known.compression === compression
    ) {
      return known.set;
    }
    const set = new FieldSet(methodFields(head, this.#caller));
    if (this.#byPath.size === MAX_PATHS) this.#byPath.clear();
    this.#byPath.set(path, { authority, contentSubtype, compression, set });
    return set;
  }
}
