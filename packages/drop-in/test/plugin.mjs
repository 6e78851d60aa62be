import { createDefaultRegistry } from '@switchyard/grpc';

export default { ...createDefaultRegistry().get('inproc'), type: 'nearby' };
