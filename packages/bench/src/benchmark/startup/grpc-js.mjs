import { createRequire } from 'node:module';

const [file, target] = process.argv.slice(2);
const require = createRequire(import.meta.url);
const start = performance.now();

const grpc = require('@grpc/grpc-js');
const { Echo } = grpc.loadPackageDefinition(require('@grpc/proto-loader').loadSync(file)).demo;
const client = new Echo(target, grpc.credentials.createInsecure(), { 'grpc.enable_http_proxy': 0 });
await new Promise((resolve, reject) => client.unary({ n: 1 }, (error) => (error ? reject(error) : resolve())));

console.log(performance.now() - start);
client.close();
