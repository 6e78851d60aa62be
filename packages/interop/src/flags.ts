import { InvalidArgumentError, Option } from 'commander';

/** A flag that the standard harness writes as `--name=true` or `--name=false`. */
export function booleanFlag(name: string, description: string, byDefault = false): Option {
  return new Option(`--${name} [true|false]`, description).default(byDefault).argParser((text) => {
    if (text !== 'true' && text !== 'false') throw new InvalidArgumentError('Use true or false.');
    return text === 'true';
  });
}

export function portFlag(name: string, description: string): Option {
  return new Option(`--${name} <port>`, description).default(10_000).argParser((text) => {
    if (!/^\d+$/.test(text) || Number(text) > 65_535) throw new InvalidArgumentError('Use a number up to 65535.');
    return Number(text);
  });
}

export function hostAndPort(host: string, port: number): string {
  return host.includes(':') && !host.startsWith('[') ? `[${host}]:${port}` : `${host}:${port}`;
}

export function reportFailure(subject: string, error: unknown): void {
  console.error(`${subject}: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = 1;
}
