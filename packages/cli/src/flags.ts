import { InvalidArgumentError, Option } from 'commander';

const UNIT_MS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };
/** Node's timers count no further. */
const MAX_DURATION_MS = 2 ** 31 - 1;

/** An option whose value, in milliseconds, is written with a unit. */
export function durationOption(flags: string, description: string, byDefault?: string): Option {
  const option = new Option(flags, description).argParser(parseDuration);
  return byDefault === undefined ? option : option.default(parseDuration(byDefault), byDefault);
}

/** An option that may be given several times. */
export function listOption(flags: string, description: string): Option {
  return new Option(flags, `${description}; may be repeated`).argParser<string[]>((value, earlier = []) => [
    ...earlier,
    value,
  ]);
}

export function countOption(flags: string, description: string, max: number): Option {
  return new Option(flags, description).argParser((text) => {
    if (/^[1-9]\d*$/.test(text) && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from 1 to ${max}.`);
  });
}

function parseDuration(text: string): number {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?)(ms|s|m|h)$/.exec(text) ?? [];
  const ms = Math.ceil(Number(amount) * (UNIT_MS[unit] ?? Number.NaN));
  if (ms > 0 && ms <= MAX_DURATION_MS) return ms;
  throw new InvalidArgumentError('Give a time with its unit, such as 250ms, 5s, 2m or 1h, above 0 and below 24 days.');
}
