import { decodeText, messageOf } from '@switchyard/core/internal';
import { checkOptions } from '@switchyard/registry/schemas';
import type { ServiceConfig } from '../api/service-config.js';
import { type ConfiguredPolicy, choosePolicy, type PolicyTable } from '../balancing/policy-table.js';
import type { MethodConfig } from './method-config.js';
import type { ParsedServiceConfig } from './parsed-config.js';
import { type CheckedServiceConfig, serviceConfigSchema } from './schema.js';

/** Throws a TypeError that names the bad field. */
export function parseServiceConfig(input: ServiceConfig | string, policies: PolicyTable): ParsedServiceConfig {
  const config = checkServiceConfig(typeof input === 'string' ? parseJson(input) : input, 'service config');
  const methods = indexMethods(config, 'service config');
  return {
    policy: policyOf(config, policies),
    throttling: config.retryThrottling ?? undefined,
    healthService: config.healthCheckConfig?.serviceName ?? undefined,
    forPath: (path) => methods.get(path) ?? methods.get(path.slice(0, path.lastIndexOf('/') + 1)) ?? methods.get('//'),
  };
}

export function checkServiceConfig(input: unknown, subject: string): CheckedServiceConfig {
  return checkOptions(serviceConfigSchema, input, subject);
}

/** By `/service/method`, where either part may be empty. */
export function indexMethods(config: CheckedServiceConfig, subject: string): Map<string, MethodConfig> {
  const methods = new Map<string, MethodConfig>();
  for (const [index, entry] of (config.methodConfig ?? []).entries()) {
    for (const { service, method } of entry.name ?? []) {
      const key = `/${service ?? ''}/${method ?? ''}`;
      if (methods.has(key)) {
        throw new TypeError(`Invalid ${subject}: methodConfig[${index}].name: ${key} is named twice; keep one entry`);
      }
      methods.set(key, toMethodConfig(entry));
    }
  }
  return methods;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(decodeText(text));
  } catch (cause) {
    const advice = 'for a file, use loadServiceConfig()';
    throw new TypeError(`Invalid service config: it is not JSON (${messageOf(cause)}); ${advice}`, { cause });
  }
}

type MethodEntry = NonNullable<CheckedServiceConfig['methodConfig']>[number];

function toMethodConfig(entry: MethodEntry): MethodConfig {
  return {
    timeoutMs: entry.timeout ?? undefined,
    waitForReady: entry.waitForReady ?? undefined,
    maxSendMessageBytes: entry.maxRequestMessageBytes ?? undefined,
    maxReceiveMessageBytes: entry.maxResponseMessageBytes ?? undefined,
    policy: toPolicy(entry),
  };
}

function toPolicy({ retryPolicy: retry, hedgingPolicy: hedging }: MethodEntry): MethodConfig['policy'] {
  if (hedging) {
    const { maxAttempts, nonFatalStatusCodes, hedgingDelay } = hedging;
    return { kind: 'hedge', maxAttempts, codes: new Set(nonFatalStatusCodes), delayMs: hedgingDelay ?? 0 };
  }
  if (!retry) return undefined;
  return {
    kind: 'retry',
    maxAttempts: retry.maxAttempts,
    codes: new Set(retry.retryableStatusCodes),
    initialBackoffMs: retry.initialBackoff,
    maxBackoffMs: retry.maxBackoff,
    multiplier: retry.backoffMultiplier,
  };
}

function policyOf(config: CheckedServiceConfig, policies: PolicyTable): ConfiguredPolicy | undefined {
  const { loadBalancingConfig: choices, loadBalancingPolicy: name } = config;
  if (choices?.length) {
    return choosePolicy(choices.flatMap(Object.entries), policies, 'service config: loadBalancingConfig');
  }
  return name ? choosePolicy([[name.toLowerCase(), {}]], policies, 'service config: loadBalancingPolicy') : undefined;
}
