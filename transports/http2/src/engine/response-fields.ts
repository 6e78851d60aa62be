import { formatContentType, NO_FIELDS, openingFields, PLAIN_OK_FIELDS } from '@switchyard/protocol';
import { FieldSet } from '../h2/hpack/encoder.js';

/** The subtype is the client's choice, so only this many are remembered. */
const MAX_SUBTYPES = 8;

/** The fields that recur in one connection's responses. */
export class ResponseFields {
  readonly ok = new FieldSet(PLAIN_OK_FIELDS);
  readonly none = new FieldSet(NO_FIELDS);
  readonly #acceptEncoding: string;
  readonly #bySubtype = new Map<string | undefined, FieldSet>();

  constructor(acceptEncoding: string) {
    this.#acceptEncoding = acceptEncoding;
  }

  opening(subtype: string | undefined): FieldSet {
    let set = this.#bySubtype.get(subtype);
    if (set === undefined) {
      set = new FieldSet(openingFields(formatContentType(subtype), this.#acceptEncoding));
      if (this.#bySubtype.size === MAX_SUBTYPES) this.#bySubtype.clear();
      this.#bySubtype.set(subtype, set);
    }
    return set;
  }
}
