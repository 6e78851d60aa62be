/** RFC 7541, appendix A, as `name` or `name=value`. Its indices start at 1. */
const STATIC_ENTRIES = `
  :authority | :method=GET | :method=POST | :path=/ | :path=/index.html | :scheme=http | :scheme=https |
  :status=200 | :status=204 | :status=206 | :status=304 | :status=400 | :status=404 | :status=500 |
  accept-charset | accept-encoding=gzip, deflate | accept-language | accept-ranges | accept |
  access-control-allow-origin | age | allow | authorization | cache-control | content-disposition |
  content-encoding | content-language | content-length | content-location | content-range | content-type |
  cookie | date | etag | expect | expires | from | host | if-match | if-modified-since | if-none-match |
  if-range | if-unmodified-since | last-modified | link | location | max-forwards | proxy-authenticate |
  proxy-authorization | range | referer | refresh | retry-after | server | set-cookie |
  strict-transport-security | transfer-encoding | user-agent | vary | via | www-authenticate`;

export const STATIC_TABLE: readonly (readonly [name: string, value: string])[] = STATIC_ENTRIES.split('|').map(
  (entry) => {
    const [name = '', value = ''] = entry.trim().split('=');
    return [name, value];
  },
);

export const FIRST_DYNAMIC_INDEX: number = STATIC_TABLE.length + 1;

/** The entries that one side has added, oldest first. There are at most 128, so shifting is cheap. */
export class DynamicTable<Entry extends { readonly size: number }> {
  readonly #entries: Entry[] = [];
  readonly #onEvict: ((entry: Entry) => void) | undefined;
  #capacity: number;
  #size = 0;

  constructor(capacity: number, onEvict?: (entry: Entry) => void) {
    this.#capacity = capacity;
    this.#onEvict = onEvict;
  }

  get capacity(): number {
    return this.#capacity;
  }

  /** The entry at an index of `FIRST_DYNAMIC_INDEX` or more. */
  at(index: number): Entry | undefined {
    const position = this.#entries.length - 1 - (index - FIRST_DYNAMIC_INDEX);
    return position < 0 ? undefined : this.#entries[position];
  }

  /** An entry that is larger than the table empties it. */
  add(entry: Entry): void {
    this.#entries.push(entry);
    this.#size += entry.size;
    this.resize(this.#capacity);
  }

  resize(capacity: number): void {
    this.#capacity = capacity;
    while (this.#size > capacity) {
      const oldest = this.#entries.shift() as Entry;
      this.#size -= oldest.size;
      this.#onEvict?.(oldest);
    }
  }
}
