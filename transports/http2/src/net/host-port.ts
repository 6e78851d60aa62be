import { type HostPort, readHostPort } from '@switchyard/core/internal';

export function parseHostPort(endpoint: string): HostPort {
  const found = readHostPort(endpoint);
  if (found !== undefined) return found;
  throw new TypeError(
    'write it as tcp:host:port, such as tcp:127.0.0.1:50051 or tcp:[::1]:50051, with a port up to 65535',
  );
}
