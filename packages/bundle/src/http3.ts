export { conformance, default, type Http3Options, http3Transport } from '@switchyard/transport-http3';
