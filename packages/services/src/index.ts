export { addChannelz } from './channelz/channelz.js';
export { type ChannelzService, channelzService } from './channelz/definition.js';
export { type DetailType, findDetail, packDetail, type StandardDetails } from './details.js';
export { type HealthService, healthService } from './health/definition.js';
export { addHealth, type Health, type ServingStatus } from './health/health.js';
export { type ReflectionService, reflectionService } from './reflection/definition.js';
export { addReflection } from './reflection/reflection.js';
