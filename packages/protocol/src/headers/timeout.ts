/** The name of the field that `formatTimeout` fills. */
export const TIMEOUT_FIELD = 'grpc-timeout';
/** That field's size in a header list, at most. */
export const TIMEOUT_FIELD_BYTES = 53;

const MAX_VALUE = 99_999_999;
const MAX_DIGITS = 8;
const ZERO = 0x30;

const UNITS: readonly (readonly [string, number])[] = [
  ['m', 1],
  ['S', 1000],
  ['M', 60_000],
  ['H', 3_600_000],
];

/** The value of `grpc-timeout`, rounded up: to a microsecond below one second, then as finely as eight digits allow. */
export function formatTimeout(timeoutMs: number): string {
  if (timeoutMs < 1000) return `${Math.max(1, Math.ceil(timeoutMs * 1000))}u`;
  for (const [unit, unitMs] of UNITS) {
    const value = Math.ceil(timeoutMs / unitMs);
    if (value <= MAX_VALUE) return `${value}${unit}`;
  }
  return `${MAX_VALUE}H`;
}

/** Milliseconds, or NaN if the text is not one to eight digits and a unit. */
export function parseTimeout(text: string): number {
  const digits = text.length - 1;
  if (digits < 1 || digits > MAX_DIGITS) return Number.NaN;
  let value = 0;
  for (let i = 0; i < digits; i++) {
    const digit = text.charCodeAt(i) - ZERO;
    if (digit < 0 || digit > 9) return Number.NaN;
    value = value * 10 + digit;
  }
  const unit = text[digits];
  if (unit === 'u') return value / 1e3;
  if (unit === 'n') return value / 1e6;
  for (const [name, unitMs] of UNITS) if (unit === name) return value * unitMs;
  return Number.NaN;
}
