import { Code, type Status } from '@switchyard/core';

/** HTTP/2's error codes, in the order of their numbers. */
const RESET_NAMES = (
  'NO_ERROR PROTOCOL_ERROR INTERNAL_ERROR FLOW_CONTROL_ERROR SETTINGS_TIMEOUT STREAM_CLOSED FRAME_SIZE_ERROR ' +
  'REFUSED_STREAM CANCEL COMPRESSION_ERROR CONNECT_ERROR ENHANCE_YOUR_CALM INADEQUATE_SECURITY HTTP_1_1_REQUIRED'
).split(' ');

const NO_STATUS = 'Received RST_STREAM with code 0 (Call ended without gRPC status)';

const RESET_TEXTS: Readonly<Record<string, string>> = {
  NO_ERROR: NO_STATUS,
  INTERNAL_ERROR: 'Received RST_STREAM with code 2 (Internal server error)',
  REFUSED_STREAM: 'Stream refused by server',
  CANCEL: 'Call cancelled',
  ENHANCE_YOUR_CALM: 'Bandwidth exhausted or memory limit exceeded',
  INADEQUATE_SECURITY: 'Protocol not secure enough',
};

type Rewording = readonly [ours: RegExp, theirs: (...found: string[]) => string];

/** Programs decide whether to retry by grpc-js's words, so those lead. What ours add to them follows. */
const REWORDINGS: readonly Rewording[] = [
  [/^the server reset the stream with (.*)/, (_, name = '') => describeReset(name)],
  [/^the response ended without trailers/, () => NO_STATUS],
  [/^the deadline passed$/, () => 'Deadline exceeded'],
  [/^the deadline of \S+ passed(.*)/s, (_, wait) => `Deadline exceeded${wait}`],
  [/^the connection (?:to \S+ )?was lost: /, () => 'Connection dropped'],
  [/^no usable connection to (.*)/s, (_, failures) => `No connection established. Last error: ${failures}`],
  [/^resolving (\S+) failed(.*)/s, (_, target, cause) => `Name resolution failed for target ${target}${cause}`],
  [/^the server cancelled the call$/, () => 'Call cancelled'],
  [
    /^the received message is (\d+) bytes, over the limit of (\d+)/,
    (_, size, max) => `Received message larger than max (${size} vs ${max})`,
  ],
  [
    /^the message to send is (\d+) bytes, over the limit of (\d+)/,
    (_, size, max) => `Sent message larger than max (${size} vs. ${max})`,
  ],
  [
    /^the received message is over the limit of (\d+) bytes once/,
    (_, max) => `Received message that decompresses to a size larger than ${max}`,
  ],
  [/^the response is not gRPC: it has HTTP status (\d+)/, (_, status) => `Received HTTP status code ${status}`],
];

export function toGrpcJsDetails({ code, message }: Status): string {
  if (code === Code.OK) return 'OK';
  for (const [ours, theirs] of REWORDINGS) {
    const found = ours.exec(message);
    if (found !== null) return theirs(...found);
  }
  return message;
}

function describeReset(name: string): string {
  return (
    RESET_TEXTS[name] ??
    `Received RST_STREAM with code ${RESET_NAMES.includes(name) ? RESET_NAMES.indexOf(name) : name}`
  );
}
