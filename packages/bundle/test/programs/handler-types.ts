// Only type-checked, against the built package.
import {
  borrowReply,
  type Client,
  type Codec,
  createContextKey,
  type Implementation,
  type Method,
  type Server,
  type Service,
} from '@switchyard/grpc';

interface Note {
  text: string;
  n: number;
  kind: 'A' | 'B';
  inner?: { a?: number };
}
type C = Codec<Partial<Note>, Note>;
declare const S: Service<{
  unary: Method<C, C, false, false>;
  down: Method<C, C, false, true>;
  bidi: Method<C, C, true, true>;
}>;
declare const U: Service;
declare const server: Server;
interface Row {
  text: string;
  secret: string;
}
declare const row: Row;

// What must keep compiling.
server.addService(S, {
  unary: (r) => r,
  bidi: (r) => r,
  *down({ n }) {
    yield { n, kind: 'A' };
  },
});
server.addService(S, { unary: async (r, c) => ({ text: r.text + c.authority, kind: 'A' }) });
server.addService(S, { unary: () => ({ kind: 'A' }) });
server.addService(S, { unary: () => row, down: () => [row] });
server.addService(S, {
  unary() {
    throw new Error('x');
  },
});
server.addService(S, { unary: () => JSON.parse('') });
server.addService(S, { unary: (r) => ({ text: r.text, n: r.n, kind: r.kind, inner: {}, secret: 'a' }) });
server.addService(S, { unary: () => ({ inner: { a: 1, b: 2 } }) });
const declared: Implementation<typeof S.methods> = { unary: () => ({ n: 1, txet: 'a' }) };
server.addService(S, declared);
server.addService(S, {});
server.addService(U, { foo: (r) => ({ a: r }) });
class Impl {
  #x = 1;
  helper() {
    return this.#x;
  }
  unary(r: Note) {
    return r;
  }
}
server.addService(S, new Impl());
const impl: Implementation<typeof S.methods> = { unary: (r) => r };
server.addService(S, impl);
server.addService<typeof S.methods>(S, { unary: (r) => r });
export function generic<M extends Record<string, Method>>(s: Service<M>, i: Implementation<M>) {
  server.addService(s, i);
}
export function factory<T>(
  s: Service<{
    get: Method<Codec<T>, Codec<{ value: T; n?: number }>, false, false>;
    raw: Method<Codec<T>, Codec<T>, false, false>;
  }>,
  t: T,
) {
  server.addService(s, { get: (value) => ({ value }), raw: () => t });
}
export function picked(p: Pick<Server, 'addService'>) {
  p.addService(S, { unary: (r) => r });
}

// @ts-expect-error a misspelt key
server.addService(S, { unary: (r) => ({ n: r.n, txet: 'a' }) });
// @ts-expect-error in a promise
server.addService(S, { unary: async () => ({ n: 1, txet: 'a' }) });
// @ts-expect-error in a method
server.addService(S, {
  async unary(r) {
    return { n: r.n, txet: 'a' };
  },
});
// @ts-expect-error in a stream
server.addService(S, {
  async *down(r) {
    yield { n: r.n, txet: 'a' };
  },
});
declare const aliased: { n: number; txet: string };
// @ts-expect-error in a value that is no literal
server.addService(S, { unary: () => aliased });
// @ts-expect-error with a return type, in a nested message too
server.addService(S, { unary: (): Partial<Note> => ({ inner: { a: 1, b: 2 } }) });
// @ts-expect-error a misspelt method
server.addService(S, { unary: (r) => r, dwon: () => [] });
// @ts-expect-error the request's type is still known
server.addService(S, { unary: (r) => ({ n: r.nope }) });
// @ts-expect-error and so are the names of an enum
server.addService(S, { unary: () => ({ kind: 'C' }) });

const user = createContextKey<{ name: string }>('user');
server.addService(S, {
  unary(_note, { values }) {
    // @ts-expect-error a value has its key's type
    values.set(user, { name: 7 });
    return { text: values.get(user)?.name };
  },
});

declare const client: Client<typeof S.methods>;
export const lengthOfBorrowed: Promise<number> = borrowReply(client.unary, { n: 1 }, async ({ text }) => text.length);
// @ts-expect-error: a misspelt key in the request
borrowReply(client.unary, { txet: '' }, () => {});
// @ts-expect-error: the method streams its replies
borrowReply(client.down, {}, () => {});

// A wrapper of a server forwards its methods.
export const boundAddService: typeof server.addService = server.addService.bind(server);
