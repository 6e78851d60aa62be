import { isBinaryName, isReservedName } from '@switchyard/core/internal';

/** What a header's name means. Pseudo-headers come first. */
export const Role = {
  METHOD: 0,
  SCHEME: 1,
  PATH: 2,
  AUTHORITY: 3,
  HTTP_STATUS: 4,
  TEXT: 5,
  BINARY: 6,
  CONTENT_TYPE: 7,
  CONTENT_LENGTH: 8,
  TE: 9,
  HOST: 10,
  TIMEOUT: 11,
  ENCODING: 12,
  ACCEPT_ENCODING: 13,
  STATUS: 14,
  MESSAGE: 15,
  IGNORED: 16,
  FORBIDDEN: 17,
} as const;

export type Role = (typeof Role)[keyof typeof Role];

const ROLES = new Map<string, Role>([
  [':method', Role.METHOD],
  [':scheme', Role.SCHEME],
  [':path', Role.PATH],
  [':authority', Role.AUTHORITY],
  [':status', Role.HTTP_STATUS],
  ['content-type', Role.CONTENT_TYPE],
  ['content-length', Role.CONTENT_LENGTH],
  ['te', Role.TE],
  ['host', Role.HOST],
  ['grpc-timeout', Role.TIMEOUT],
  ['grpc-encoding', Role.ENCODING],
  ['grpc-accept-encoding', Role.ACCEPT_ENCODING],
  ['grpc-status', Role.STATUS],
  ['grpc-message', Role.MESSAGE],
  ['connection', Role.FORBIDDEN],
  ['keep-alive', Role.FORBIDDEN],
  ['proxy-connection', Role.FORBIDDEN],
  ['transfer-encoding', Role.FORBIDDEN],
  ['upgrade', Role.FORBIDDEN],
]);

/** Visible ASCII without capitals and colons: RFC 9113, section 8.2.1. */
const LEGAL_NAME = /^[!-9;-@[-~]+$/;
const ILLEGAL_IN_VALUE = /[\0\r\n]/;

/** What HTTP/2 adds to each field when it sizes a header list or a table. */
export const FIELD_OVERHEAD = 32;

/**
 * One received header. An HPACK table holds these, so what is worked out about a field is worked out
 * once, however many calls refer to it.
 */
export class Field {
  readonly name: string;
  readonly value: string;
  readonly role: Role;
  readonly size: number;
  readonly isLegal: boolean;
  /** The parsed value, for the roles whose parsing is worth remembering. */
  parsed: unknown = undefined;

  constructor(name: string, value: string, role: Role = roleOf(name)) {
    this.name = name;
    this.value = value;
    this.role = role;
    this.size = name.length + value.length + FIELD_OVERHEAD;
    this.isLegal = role !== Role.FORBIDDEN && isLegalValue(value);
  }
}

function isLegalValue(value: string): boolean {
  return !ILLEGAL_IN_VALUE.test(value);
}

function roleOf(name: string): Role {
  const role = ROLES.get(name);
  if (role !== undefined) return role;
  if (!LEGAL_NAME.test(name)) return Role.FORBIDDEN;
  if (isReservedName(name)) return Role.IGNORED;
  return isBinaryName(name) ? Role.BINARY : Role.TEXT;
}
