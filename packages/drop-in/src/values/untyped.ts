/** Where grpc-js leaves a value unchecked. Programs written for it would not compile against `unknown`. */
// biome-ignore lint/suspicious/noExplicitAny: see above
export type Untyped = any;
