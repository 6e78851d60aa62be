/** The size of `sun_path`. */
const SOCKET_PATH_BYTES = 108;
const ABSTRACT_PREFIX = '\0switchyard-shm/';
const MAX_NAME_LENGTH = SOCKET_PATH_BYTES - ABSTRACT_PREFIX.length;
const SPELLING = 'write shm:name, with letters, digits, ".", "_" and "-", or shm:/absolute/path.sock';

export function isPath(endpoint: string): boolean {
  return endpoint.startsWith('/');
}

/** Where the socket of an endpoint is, in the form that `node:net` takes. Throws if the endpoint is malformed. */
export function socketPathOf(endpoint: string): string {
  if (!isPath(endpoint)) {
    if (!/^[\w.-]+$/.test(endpoint)) throw new TypeError(SPELLING);
    if (endpoint.length > MAX_NAME_LENGTH)
      throw new TypeError(`an shm: name has at most ${MAX_NAME_LENGTH} characters`);
    // Some versions of Node pad an abstract name and some do not. One that is already full is the same to all.
    return (ABSTRACT_PREFIX + endpoint).padEnd(SOCKET_PATH_BYTES, '\0');
  }
  const path = endpoint.replace(/^\/\/\//, '/');
  if (path.startsWith('//') || path.endsWith('/') || path.includes('\0')) throw new TypeError(SPELLING);
  if (Buffer.byteLength(path) >= SOCKET_PATH_BYTES) {
    throw new TypeError(`a socket's path has at most ${SOCKET_PATH_BYTES - 1} bytes; choose a shorter one`);
  }
  return path;
}
