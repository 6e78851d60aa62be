export const GRPC_WEB = 'application/grpc-web';

/** The flag of the frame that ends a gRPC-Web response. It holds the trailers, as lines of `name: value`. */
export const TRAILERS_FLAG = 0x80;
