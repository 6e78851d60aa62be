import { ServerReflection } from '../generated/grpc/reflection/v1/reflection.js';
import { ServerReflection as AlphaReflection } from '../generated/grpc/reflection/v1alpha/reflection.js';

export type ReflectionVersion = 'v1' | 'v1alpha';

/** The type of `reflectionService()`. */
export type ReflectionService = ServerReflection;

/** The definition of `grpc.reflection.v1.ServerReflection`, or of its forerunner, for clients. */
export function reflectionService(version: ReflectionVersion = 'v1'): ReflectionService {
  if (version !== 'v1' && version !== 'v1alpha') throw new TypeError("The version of reflection is 'v1' or 'v1alpha'");
  return version === 'v1' ? ServerReflection : AlphaReflection;
}
