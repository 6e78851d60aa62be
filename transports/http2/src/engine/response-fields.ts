import { formatContentType } from '../grpc/content-type.js';
import { FieldSet } from '../h2/hpack/encoder.js';

/** The subtype is the client's choice, so only this many are remembered. */
const MAX_SUBTYPES = 8;

/** The fields that recur in one connection's responses. */
export class ResponseFields {
  readonly ok = new FieldSet(['grpc-status', '0']);
  readonly none = new FieldSet([]);
  readonly #acceptEncoding: string;
  readonly #bySubtype = new Map<string | undefined, FieldSet>();

  constructor(acceptEncoding: string) {
    this.#acceptEncoding = acceptEncoding;
  }

  opening(subtype: string | undefined): FieldSet {
    let set = this.#bySubtype.get(subtype);
    if (set === undefined) {
      const contentType = formatContentType(subtype);
      set = new FieldSet([':status', '200', 'content-type', contentType, 'grpc-accept-encoding', this.#acceptEncoding]);
      if (this.#bySubtype.size === MAX_SUBTYPES) this.#bySubtype.clear();
      this.#bySubtype.set(subtype, set);
    }
    return set;
  }
}
