export * from './index.web.js';
export { type DnsOptions, dnsResolver } from './node/dns.js';
export { loadServiceConfig } from './node/load-service-config.js';
