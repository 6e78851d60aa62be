export { relayDatagrams } from './datagram-relay.js';
export { ConformanceError } from './error.js';
export { relaySocket } from './socket-relay.js';
export type { ConformanceCase, Fixture, Relay, Subject, SuiteOptions } from './subject.js';
export { conformanceCases } from './suite.js';
