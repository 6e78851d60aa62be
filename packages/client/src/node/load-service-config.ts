import { readFile } from 'node:fs/promises';
import { decodeText, messageOf } from '@switchyard/core/internal';
import type { ServiceConfig } from '../api/service-config.js';
import { checkServiceConfig, indexMethods } from '../config/service-config.js';

/** Reads and checks a service config in JSON or YAML, however the file was saved. Errors name the file. */
export async function loadServiceConfig(file: string | URL): Promise<ServiceConfig> {
  const subject = `service config in ${file}`;
  const [content, yaml] = await Promise.all([readFile(file), import('yaml')]);
  let config: unknown;
  try {
    // JSON is YAML, and this way its errors have line numbers and its repeated keys are caught.
    config = yaml.parse(decodeText(content), { merge: true, logLevel: 'error' });
  } catch (cause) {
    throw new TypeError(`Invalid ${subject}: ${messageOf(cause).replace(/:?\n.*/s, '')}`, { cause });
  }
  indexMethods(checkServiceConfig(config, subject), subject);
  return config as ServiceConfig;
}
