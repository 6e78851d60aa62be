// Google's grpc-web client in its text mode, with a hand-made codec for a message that has one short string.
import { GrpcWebClientBase, MethodDescriptor } from 'grpc-web';

const client = new GrpcWebClientBase({ format: 'text' });
const encode = (text) => Uint8Array.of(10, text.length, ...new TextEncoder().encode(text));
const decode = (bytes) => new TextDecoder().decode(bytes.subarray(2));

globalThis.callMany = (baseUrl, text, metadata = {}) =>
  new Promise((resolve) => {
    const path = '/probe.Probe/Many';
    const method = new MethodDescriptor(path, 'server_streaming', String, String, encode, decode);
    const call = client.serverStreaming(baseUrl + path, text, metadata, method);
    const texts = [];
    globalThis.cancel = () => call.cancel();
    call.on('data', (reply) => texts.push(reply));
    call.on('status', ({ code, details, metadata: trailers }) => resolve({ texts, code, details, trailers }));
    call.on('error', ({ code, message, metadata: trailers }) => resolve({ texts, code, details: message, trailers }));
  });
