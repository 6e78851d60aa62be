const [file, target] = process.argv.slice(2);
const start = performance.now();

const { createChannel, createClient, loadProto } = await import('@switchyard/grpc');
const Echo = (await loadProto(file)).service('demo.Echo');
await createClient(Echo, createChannel(target)).unary({ n: 1 });

console.log(performance.now() - start);
