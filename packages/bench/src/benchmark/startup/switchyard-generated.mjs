const [module, target] = process.argv.slice(2);
const start = performance.now();

const [{ createChannel, createClient }, { Echo }] = await Promise.all([import('@switchyard/grpc'), import(module)]);
await createClient(Echo, createChannel(target)).unary({ n: 1 });

console.log(performance.now() - start);
