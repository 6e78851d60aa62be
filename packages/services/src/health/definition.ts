import { Health } from '../generated/grpc/health/v1/health.js';

/** The type of `healthService()`. */
export type HealthService = Health;

/** The definition of `grpc.health.v1.Health`, for clients. */
export function healthService(): HealthService {
  return Health;
}
