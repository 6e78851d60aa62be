export { fetchTransport } from './client/provider.js';
