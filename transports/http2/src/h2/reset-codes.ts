import type { ResetReason } from '@switchyard/protocol';
import { ErrorCode } from './protocol.js';

export const RESET_CODES: Readonly<Record<ResetReason, number>> = {
  cancelled: ErrorCode.CANCEL,
  overloaded: ErrorCode.ENHANCE_YOUR_CALM,
  refused: ErrorCode.REFUSED_STREAM,
  malformed: ErrorCode.PROTOCOL_ERROR,
};
