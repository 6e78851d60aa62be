import { Health as HealthV1 } from '../generated/grpc/health/v1/health.js';

/** The type of `healthService()`. */
export type HealthService = HealthV1;

/** The definition of `grpc.health.v1.Health`, for clients. */
export function healthService(): HealthService {
  return HealthV1;
}
