/** An address, taken apart: `tcp:10.0.0.5:50051` has the type `tcp` and the endpoint `10.0.0.5:50051`. */
export interface Address {
  /** In lower case. */
  readonly type: string;
  readonly endpoint: string;
}

/** The type of an address that is only a host and a port, whether a user wrote it or DNS gave it (gRFC A73). */
export const HOST_PORT_TYPE = 'tcp';

const TYPE = /^[a-z][a-z0-9+.-]*$/;

export function isValidType(type: unknown): boolean {
  return typeof type === 'string' && TYPE.test(type);
}

/** Splits `type:endpoint`. Returns nothing for text that has no type, such as `10.0.0.5:50051` or `localhost`. */
export function parseAddress(text: string): Address | undefined {
  const colon = text.indexOf(':');
  const type = text.slice(0, Math.max(colon, 0)).toLowerCase();
  return isValidType(type) ? { type, endpoint: text.slice(colon + 1) } : undefined;
}

/** Whether the text reads as `host:port`. So does an address such as `shm:1`, so look for a known type first. */
export function isHostAndPort(text: string): boolean {
  return /^(?:\[[^\]]+\]|[^\s:/[\]]+):\d+$/.test(text);
}
