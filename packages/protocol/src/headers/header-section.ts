import { Metadata, type MetadataValue } from '@switchyard/core';
import { printable } from '@switchyard/core/internal';
import { FIELD_OVERHEAD, Field, Role } from './field.js';
import { appendBinaryValues, type Fields } from './metadata-fields.js';

const REQUEST_PSEUDO_HEADERS = (1 << Role.METHOD) | (1 << Role.SCHEME) | (1 << Role.PATH);
const AUTHORITY = 1 << Role.AUTHORITY;
const MAX_QUOTED_LENGTH = 100;
const MAX_JOINED_BYTES = 256;
const SPACE = 0x20;

/** The fields of one received header block, sorted into the protocol's own and the application's metadata. */
export class HeaderSection {
  method = '';
  path = '';
  authority: string | undefined = undefined;
  httpStatus = '';
  contentType: Field | undefined = undefined;
  contentLength: string | undefined = undefined;
  timeout: string | undefined = undefined;
  encoding: string | undefined = undefined;
  acceptEncoding: Field | undefined = undefined;
  status: string | undefined = undefined;
  message = '';
  /** The size of all the fields, as HTTP/2 counts it. */
  size = 0;
  /** Why the block breaks HTTP's rules, if it does. */
  malformation: string | undefined = undefined;
  /** Why the block breaks gRPC's rules, if it does. */
  defect: string | undefined = undefined;

  readonly maxSize: number;
  #metadata: MetadataValue[] | undefined;
  #pseudoHeaders = 0;
  #hasRegularField = false;
  #hasHost = false;

  /** Fields beyond `maxSize` are counted and dropped. */
  constructor(maxSize: number) {
    this.maxSize = maxSize;
  }

  get isOversized(): boolean {
    return this.size > this.maxSize;
  }

  get isRequest(): boolean {
    return (this.#pseudoHeaders & ~AUTHORITY) === REQUEST_PSEUDO_HEADERS && this.path !== '';
  }

  get isResponse(): boolean {
    return this.#pseudoHeaders === 1 << Role.HTTP_STATUS;
  }

  get isTrailers(): boolean {
    return this.#pseudoHeaders === 0;
  }

  add(field: Field): void {
    this.size += field.size;
    if (this.size > this.maxSize) return;
    if (!field.isLegal) this.malformation ??= `the header ${quote(field.name)} has a forbidden name or value`;
    else if (field.role <= Role.HTTP_STATUS) this.#addPseudoHeader(field);
    else this.#addRegularField(field);
  }

  /** The first value of a field that would be text metadata. */
  peek(name: string): string | undefined {
    const index = this.#indexOf(name);
    return index < 0 ? undefined : (this.#metadata?.[index + 1] as string);
  }

  /** The same, for a field that belongs to a dialect and so is kept out of the metadata. Values are joined. */
  take(name: string, separator = ','): string | undefined {
    let values: string | undefined;
    for (let index = this.#indexOf(name); index >= 0; index = this.#indexOf(name)) {
      const value = this.#metadata?.splice(index, 2)[1] as string;
      values = values === undefined ? value : values + separator + value;
    }
    return values;
  }

  /** Call this once: the result owns the values. */
  takeMetadata(): Metadata {
    return this.#metadata === undefined ? new Metadata() : Metadata.received(this.#metadata);
  }

  #indexOf(name: string): number {
    const fields = this.#metadata;
    if (fields !== undefined) for (let i = 0; i < fields.length; i += 2) if (fields[i] === name) return i;
    return -1;
  }

  #addPseudoHeader({ name, value, role }: Field): void {
    if (this.#hasRegularField || (this.#pseudoHeaders & (1 << role)) !== 0) {
      this.malformation ??= `${name} is repeated or follows an ordinary header`;
    }
    this.#pseudoHeaders |= 1 << role;
    if (role === Role.METHOD) this.method = value;
    else if (role === Role.PATH) this.path = value;
    else if (role === Role.AUTHORITY) this.authority = value;
    else if (role === Role.HTTP_STATUS) this.httpStatus = value;
  }

  #addRegularField(field: Field): void {
    const { name, value } = field;
    this.#hasRegularField = true;
    switch (field.role) {
      case Role.TEXT:
        if (this.#metadata === undefined) this.#metadata = [name, trimmed(value)];
        else this.#metadata.push(name, trimmed(value));
        break;
      case Role.BINARY:
        this.#addBinaryField(name, value);
        break;
      case Role.CONTENT_TYPE:
        this.contentType = field;
        break;
      case Role.TE:
        if (value !== 'trailers' && value.toLowerCase() !== 'trailers')
          this.malformation ??= 'te may only be "trailers"';
        break;
      case Role.TIMEOUT:
        this.timeout = value;
        break;
      case Role.ACCEPT_ENCODING:
        this.acceptEncoding = this.acceptEncoding === undefined ? field : joined(this.acceptEncoding, field);
        break;
      case Role.ENCODING:
        this.encoding = value === 'identity' ? undefined : value;
        break;
      case Role.STATUS:
        this.status = value;
        break;
      case Role.MESSAGE:
        this.message = value;
        break;
      case Role.CONTENT_LENGTH:
        this.contentLength = value;
        break;
      case Role.HOST:
        if (this.#hasHost) this.defect ??= 'host is repeated';
        this.#hasHost = true;
        this.authority ??= value;
        break;
    }
  }

  /** Each joined value counts as a field, or one byte that refers to a row of commas would cost thousands of buffers. */
  #addBinaryField(name: string, value: string): void {
    for (let comma = value.indexOf(','); comma >= 0; comma = value.indexOf(',', comma + 1)) {
      this.size += name.length + FIELD_OVERHEAD - 1;
    }
    if (this.isOversized) return;
    this.#metadata ??= [];
    if (!appendBinaryValues(this.#metadata, name, value)) this.defect ??= `${quote(name)} is not base64`;
  }
}

export function sectionOf(headers: Fields, maxSize: number): HeaderSection {
  const section = new HeaderSection(maxSize);
  for (let i = 0; i < headers.length; i += 2) section.add(new Field(headers[i] as string, headers[i + 1] as string));
  return section;
}

/** A proxy may split a list over several fields. Only so much is kept, because each join copies it. */
function joined(first: Field, second: Field): Field {
  return first.size > MAX_JOINED_BYTES ? first : new Field(first.name, `${first.value},${second.value}`, first.role);
}

/** HTTP/2 forbids white space at the ends of a value, so with it the value could not be forwarded. */
function trimmed(value: string): string {
  let start = 0;
  let end = value.length;
  while (start < end && value.charCodeAt(start) <= SPACE) start++;
  while (start < end && value.charCodeAt(end - 1) <= SPACE) end--;
  return end - start === value.length ? value : value.slice(start, end);
}

/** A peer's text, made safe and short enough for a status message. */
export function quote(text: string): string {
  return `"${printable(text.slice(0, MAX_QUOTED_LENGTH))}"`;
}

export function describeOversized({ size, maxSize }: HeaderSection, option: string): string {
  return `the received headers and metadata are ${size} bytes, over the limit of ${maxSize}; send less or raise ${option}`;
}
