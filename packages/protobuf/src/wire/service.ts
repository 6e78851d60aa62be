import type { Methods, Service } from '@switchyard/core/wire';
import { type Describe, descriptorsOf } from './descriptors.js';
import { type CodeVersion, checkVersion } from './version.js';

/** Makes a service. For generated code. */
export function defineService<M extends Methods>(
  version: CodeVersion,
  name: string,
  file: Describe,
  define: () => NoInfer<M>,
): Service<M> {
  checkVersion(version, name);
  let methods: M | undefined;
  return {
    name,
    // Extensions make modules import one another, so a message may not be defined yet when its service is.
    get methods() {
      methods ??= define();
      return methods;
    },
    descriptors: () => descriptorsOf(file),
  };
}
