import type { Codec } from './codec.js';

/** One remote method. Its shape is unknown to the type checker where the two flags are plain `boolean`. */
export interface Method<
  Request extends Codec = Codec,
  Response extends Codec = Codec,
  RequestStream extends boolean = boolean,
  ResponseStream extends boolean = boolean,
> {
  /** `/package.Service/Method` */
  readonly path: string;
  readonly requestStream: RequestStream;
  readonly responseStream: ResponseStream;
  readonly requestCodec: Request;
  readonly responseCodec: Response;
  /** Other formats in which a server takes it, by content subtype, such as `json` for `application/grpc+json`. */
  readonly codecs?: Readonly<Record<string, MethodCodecs>> | undefined;
  /** The options that its .proto file sets, as in `{ deprecated: true, '(google.api.http)': { get: '/v1/books' } }`. */
  readonly options?: Readonly<Record<string, unknown>> | undefined;
  /** Its `idempotency_level`, if it has one. */
  readonly idempotency?: 'NO_SIDE_EFFECTS' | 'IDEMPOTENT' | undefined;
  /**
   * The caller cannot know the shape, and has set `requestStream` only to allow for any.
   * @internal
   */
  readonly isShapeUnknown?: boolean | undefined;
}

/** A method's messages in one format. */
export type MethodCodecs = Pick<Method, 'requestCodec' | 'responseCodec'>;

/** Methods by the names that handlers and clients use, in lowerCamelCase. */
export type Methods = Readonly<Record<string, Method>>;

/** The methods that are served under one name, as loaded from a .proto file, generated or written by hand. */
export interface Service<M extends Methods = Methods> {
  /** `package.Service` */
  readonly name: string;
  readonly methods: M;
  /** For reflection: the serialized `FileDescriptorProto`s of the service's file and of all that it imports. */
  readonly descriptors?: (() => readonly Uint8Array[]) | undefined;
}

/** What a codec sends. */
export type InputOf<C extends Codec> = Parameters<C['encode']>[0];
/** What a codec receives. */
export type OutputOf<C extends Codec> = ReturnType<C['decode']>;
